import { isDeepStrictEqual } from 'node:util';
import type { App } from '../../manifest/app.ts';
import type { Problem } from '../../manifest/problem.ts';
import { resolveSettings, type StoredSettings } from '../../manifest/settings.ts';
import type { SettingRecords } from '../data/setting-records.ts';
import type { Redactor } from '../logs/redactor.ts';
import { TaskQueue } from './task-queue.ts';

export interface SettingsOfComponent {
  settings: Record<string, string>;
  publicSettings: Record<string, string>;
  problems: Problem[];
}

const NONE: SettingsOfComponent = { settings: {}, publicSettings: {}, problems: [] };

/** The stored settings, and what each component gets from them. */
export class AppSettings {
  readonly #records: SettingRecords;
  readonly #redactor: Redactor;
  /** One at a time, so that an earlier read never replaces a later one. */
  readonly #reads = new TaskQueue();
  #stored: StoredSettings;
  /** By app, because a restart prepares a component from newer manifests than those that the rest runs on. */
  #resolved = new WeakMap<App, ReadonlyMap<string, SettingsOfComponent>>();

  static async load(records: SettingRecords, redactor: Redactor): Promise<AppSettings> {
    return new AppSettings(records, redactor, await records.all());
  }

  private constructor(records: SettingRecords, redactor: Redactor, stored: StoredSettings) {
    this.#records = records;
    this.#redactor = redactor;
    this.#stored = stored;
  }

  storedFor(did: string): Record<string, string> {
    return this.#stored[did] ?? {};
  }

  of(app: App, did: string): SettingsOfComponent {
    const resolved = this.#resolved.get(app) ?? this.#resolve(app);
    return resolved.get(did) ?? NONE;
  }

  /** @param value Undefined removes the setting. */
  async save(did: string, name: string, value: string | undefined): Promise<void> {
    await (value === undefined ? this.#records.delete(did, name) : this.#records.set(did, name, value));
    await this.reload();
  }

  /** Gives whether anything has changed. */
  reload(): Promise<boolean> {
    return this.#reads.run(async () => {
      const stored = await this.#records.all();
      if (isDeepStrictEqual(stored, this.#stored)) return false;
      this.#stored = stored;
      this.#resolved = new WeakMap();
      return true;
    });
  }

  #resolve(app: App): ReadonlyMap<string, SettingsOfComponent> {
    const resolved = resolveSettings(app, this.#stored);
    this.#redactor.add([...resolved.values()].flatMap(({ secrets }) => secrets));
    this.#resolved.set(app, resolved);
    return resolved;
  }
}
