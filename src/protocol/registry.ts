// The files through which the host tells components about the app. The host replaces each one atomically,
// and writes the registry last, so a change to the registry is the signal to read all of them again.
import { join } from 'node:path';

export const REGISTRY_VERSION = 1;

/** The numbers are the Blocklet contract's. */
export const ComponentStatus = { starting: 5, running: 6, stopping: 7, stopped: 8, error: 9, waiting: 13 } as const;

export type StatusName = keyof typeof ComponentStatus;

export interface RegistryEntry {
  did: string;
  /** The name in the component's own manifest. */
  name: string;
  /** The name under which the app lists the component, where that differs. */
  alias?: string;
  title: string;
  version: string;
  group?: string;
  /** `/b`, `/`, or empty for a component that serves nothing. */
  mountPoint: string;
  status: number;
  /** On 127.0.0.1; 0 without a process. It changes with every start. */
  port: number;
  /** When the component last became ready, in milliseconds. A restart changes this and not the status. */
  startedAt?: number;
  /** Always empty, but the published SDK reads it. */
  resources: string[];
  /** Each path is absolute and ends in `<consumer's DID>/<type>`. */
  resourcesV2: { path: string; public?: boolean }[];
}

export interface Language {
  code: string;
  name: string;
}

/** What is merged into every component's `config.env`, over its variables. */
export interface RegistryEnv {
  appId: string;
  appPid: string;
  appIds: string[];
  appName: string;
  appDescription: string;
  appUrl: string;
  languages: Language[];
  serverVersion: string;
  initialized: boolean;
}

export interface Registry {
  version: number;
  env: RegistryEnv;
  components: RegistryEntry[];
}

export function registryFile(appDataDir: string): string {
  return join(appDataDir, '.config', 'config.json');
}

/** A JSON map of a component's settings, as sealed text under its API key and DID. */
export function sealedSettingsFile(appDataDir: string, did: string): string {
  return join(appDataDir, '.config', did, 'env');
}

/** The app's secret key, encrypted by identity/cipher.ts under a component's API key and DID. */
export function appKeyFile(appDataDir: string, did: string): string {
  return join(appDataDir, '.config', did, 'app-key');
}

/** A plain JSON map of the settings that a provider of resources shows to their consumers. */
export function publicSettingsFile(appDataDir: string, did: string): string {
  return join(appDataDir, '.config', 'public', did, 'env');
}
