import { existsSync } from 'node:fs';
import { join, relative, resolve } from 'node:path';
import type { App, Component, Mode } from '../../manifest/app.ts';
import { readManifest } from '../../manifest/read-manifest.ts';
import { resolveApp } from '../../manifest/resolve-app.ts';
import type { ComponentChange, ComponentRecords } from '../data/component-records.ts';
import { HostError } from '../host-error.ts';
import { findComponent } from './find-component.ts';

/** A component to add: one that a manifest lists, by `name`, or any other by its absolute `dir`. */
export interface AddRequest {
  name?: string;
  dir?: string;
  mountPoint?: string;
}

/** Which components make up the app: those in its manifests, and the owner's additions and removals. */
export class Composition {
  readonly #appDir: string;
  readonly #mode: Mode;
  readonly #records: ComponentRecords;

  constructor(appDir: string, mode: Mode, records: ComponentRecords) {
    this.#appDir = appDir;
    this.#mode = mode;
    this.#records = records;
  }

  /** Reads the manifests anew. */
  async resolve(): Promise<App> {
    return this.#resolveWith(await this.#records.changes());
  }

  /** @param check Sees the app that would result, and throws to refuse it. */
  add(request: AddRequest, check: (app: App) => void): Promise<{ app: App; did: string }> {
    return this.#records.exclusively(() => this.#add(request, check));
  }

  remove(component: Component): Promise<void> {
    return this.#records.exclusively(() => this.#remove(component));
  }

  async #add(request: AddRequest, check: (app: App) => void): Promise<{ app: App; did: string }> {
    const changes = await this.#records.changes();
    const known = this.#resolveWith(changes.filter(({ dir }) => dir !== null)).components;
    const dir =
      request.dir ?? findComponent(known, request.name ?? '')?.dir ?? this.#conventionalFolder(request.name ?? '');
    const { manifest } = readManifest(dir);
    const isKnown = known.some(({ did }) => did === manifest.did);
    if (isKnown && request.mountPoint) {
      throw new HostError(
        `The app lists ${manifest.name} already, so --mount does not apply. Set its mountPoint in the manifest.`,
      );
    }

    const next = changes.filter((change) => change.did !== manifest.did || (isKnown && change.dir !== null));
    const addition = {
      did: manifest.did,
      name: request.name ?? manifest.name,
      dir: this.#storedPath(dir),
      mount_point: request.mountPoint ?? null,
    };
    // Resolving with the folder also catches a second folder that claims a known DID.
    const app = this.#resolveWith([...next, addition]);
    check(app);
    const notice = { kind: 'component', subject: manifest.did, action: 'add' } as const;
    await this.#records.saveChanges(isKnown ? next : [...next, addition], notice);
    return { app, did: manifest.did };
  }

  async #remove({ did, name }: Component): Promise<void> {
    const changes = await this.#records.changes();
    const wasAdded = changes.some((change) => change.did === did && change.dir !== null);
    const others = changes.filter((change) => change.did !== did);
    const isGone = wasAdded && !this.#isListed(did, others);
    const notice = { kind: 'component', subject: did, action: 'remove' } as const;
    await this.#records.saveChanges(isGone ? others : [...others, { did, name, dir: null, mount_point: null }], notice);
    await this.#records.markUninstalled(did);
  }

  /**
   * Where the app differs from what its manifests would lead one to expect.
   * @param isShared Other hosts use the records, and may run components that this one's manifests lack.
   */
  async notices(app: App, isShared = false): Promise<string[]> {
    const changes = await this.#records.changes();
    const isAbsent = ({ did }: { did: string }): boolean => !app.components.some((component) => component.did === did);
    const dropped = (isShared ? [] : await this.#records.installations()).filter(
      (record) => record.version !== null && isAbsent(record) && !changes.some(({ did }) => did === record.did),
    );
    for (const { did } of dropped) await this.#records.markUninstalled(did);
    return [
      ...changes
        .filter(isAbsent)
        .map(({ name, dir }) =>
          dir === null
            ? `${name} was removed from the app. To bring it back: blockyard component add ${name}`
            : `${name} was added from ${resolve(this.#appDir, dir)}, which is gone, so it is left out.`,
        ),
      ...dropped.map(({ name, did }) => `${name} is no longer in the app. Its data is kept, under the DID ${did}.`),
    ];
  }

  #resolveWith(changes: ComponentChange[]): App {
    const removed = changes.filter(({ dir }) => dir === null).map(({ did }) => did);
    const added = changes
      .flatMap(({ dir, name, mount_point }) =>
        dir === null ? [] : { dir: resolve(this.#appDir, dir), name, mountPoint: mount_point ?? undefined },
      )
      // Otherwise a deleted folder would stop the host from starting, and only a running host can remove it.
      .filter(({ dir }) => existsSync(dir));
    return resolveApp(this.#appDir, { changes: { added, removed }, mode: this.#mode });
  }

  #isListed(did: string, changes: ComponentChange[]): boolean {
    try {
      return this.#resolveWith(changes).components.some((component) => component.did === did);
    } catch {
      // A faulty manifest must not block a removal.
      return false;
    }
  }

  #conventionalFolder(name: string): string {
    const dir = join(this.#appDir, 'components', name);
    if (name && existsSync(dir)) return dir;
    throw new HostError(
      `No manifest lists a component named "${name}", and ${dir} does not exist. List it under components, or give the path of its folder.`,
    );
  }

  /** Relative inside the app, so that the app can be moved. */
  #storedPath(dir: string): string {
    const path = relative(this.#appDir, dir);
    return path.startsWith('..') ? dir : path;
  }
}
