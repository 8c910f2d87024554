import type { SecretKey } from '../identity/ed25519.ts';
import type { App, Component } from '../manifest/app.ts';
import type { RegistryEntry, RegistryEnv, StatusName } from '../protocol/registry.ts';

export interface Identity {
  did: string;
  key: SecretKey;
}

export interface AppKeys {
  /** Signs what the host tells components and browsers. */
  host: Identity;
  /** Its DID is the app's id. */
  app: Identity;
  /** Signs calls. Every component holds it. */
  access: Identity;
  sessionSecret: string;
  /** What a component shows the host to prove which one it is. */
  apiKeyOf(componentDid: string): string;
  /** The password of a component's own encrypted data, so it never changes. */
  encryptionKeyOf(componentDid: string): string;
}

export interface ComponentState {
  component: Component;
  status: StatusName;
  /** Where requests go while the status is `running`; 0 without a process. */
  port: number;
  startedAt?: number;
  /** False once the owner has stopped it. */
  shouldRun: boolean;
  /** Why it is not running, in words that anyone may see. */
  reason?: string;
  /** Every setting that the component gets, secrets and `prefs.<key>` included. */
  settings: Record<string, string>;
  /** Those of the settings that browsers may see. */
  publicSettings: Record<string, string>;
}

/** The app at one moment. It is never changed, only replaced. */
export interface AppState {
  app: App;
  env: RegistryEnv;
  components: ComponentState[];
  /** The same components, as the registry file lists them. */
  entries: RegistryEntry[];
}

/** A part of the host that follows the state of the app. */
export interface StateObserver {
  /** Called after every change, once the registry file shows it. */
  update(state: AppState): void;
  /** Resolves when this part will send nothing more to a port that the state no longer names. */
  release(port: number): Promise<void>;
}
