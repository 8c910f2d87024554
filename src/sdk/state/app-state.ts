// Follows the registry file. Every read checks the file, so nothing acts on a state that the host has replaced.
import { registryFile } from '../../protocol/registry.ts';
import { logger } from '../logger.ts';
import { type AppState, openSettings, readRegistry, readSealedSettings, type Settings } from './app-files.ts';
import { applyChanges, changedFields } from './changes.ts';
import { stampOf, watchFile } from './watch-file.ts';

type ChangeListener = (before: AppState, after: AppState) => void;

const NO_HOST: AppState = { env: {}, settings: {} };

const listeners: ChangeListener[] = [];

class Follower {
  readonly appDataDir: string;
  readonly #file: string;
  #state = NO_HOST;
  #stamp = '';
  #stopWatching: (() => void) | undefined;
  /** Tells, at first use, which of the process's variables are settings that have since changed or gone. */
  readonly #sealedAtStart: string | undefined;

  constructor(appDataDir: string) {
    this.appDataDir = appDataDir;
    this.#file = registryFile(appDataDir);
    try {
      this.#sealedAtStart = readSealedSettings(appDataDir);
    } catch {
      // The first use reads the file again, and reports the error.
    }
  }

  current(): AppState {
    if (!this.#stopWatching) {
      // The watch reads without asking the stamp, which two replacements within one clock tick can share.
      this.#stopWatching = watchFile(this.#file, () => this.#read());
      this.#state = { env: {}, settings: this.#settingsOr({}, () => this.#sealedAtStart) };
      this.#read(false);
    } else if (stampOf(this.#file) !== this.#stamp) {
      this.#read();
    }
    return this.#state;
  }

  stop(): void {
    this.#stopWatching?.();
  }

  #read(shouldAnnounce = true): void {
    this.#stamp = stampOf(this.#file);
    if (!this.#stamp) return;
    const before = this.#state;
    try {
      const registry = readRegistry(this.appDataDir);
      const settings = this.#settingsOr(before.settings, () => readSealedSettings(this.appDataDir));
      this.#state = { ...registry, settings };
      applyChanges(process.env, changedFields(before.settings, settings));
    } catch (error) {
      logger.error(`Cannot read ${this.#file}, so its last contents stay in use. ${(error as Error).message}`);
    }
    if (shouldAnnounce) for (const listener of listeners) listener(before, this.#state);
  }

  /** Unreadable settings must not stop the component list from being followed. */
  #settingsOr(fallback: Settings, readSealed: () => string | undefined): Settings {
    try {
      return openSettings(readSealed());
    } catch (error) {
      const cause = (error as Error).message;
      logger.error(`Cannot read this component's settings. Check BLOCKLET_COMPONENT_API_KEY. ${cause}`);
      return fallback;
    }
  }
}

let follower = followerOf(process.env.BLOCKLET_APP_DATA_DIR);

/** The app as the host last described it. The first call starts the watch. */
export function appState(): AppState {
  const appDataDir = process.env.BLOCKLET_APP_DATA_DIR || undefined;
  if (appDataDir !== follower?.appDataDir) {
    follower?.stop();
    follower = followerOf(appDataDir);
  }
  return follower?.current() ?? NO_HOST;
}

export function onAppStateChange(listener: ChangeListener): void {
  listeners.push(listener);
}

function followerOf(appDataDir: string | undefined): Follower | undefined {
  return appDataDir ? new Follower(appDataDir) : undefined;
}
