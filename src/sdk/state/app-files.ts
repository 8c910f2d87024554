// Reads the files of protocol/registry.ts.
import { openSealedText, sealingPassphrase } from '../../identity/sealed-text.ts';
import {
  ComponentStatus,
  publicSettingsFile,
  REGISTRY_VERSION,
  type Registry,
  type RegistryEntry,
  type RegistryEnv,
  registryFile,
  sealedSettingsFile,
} from '../../protocol/registry.ts';
import { LOOPBACK } from '../../protocol/service.ts';

// Importing node:fs would also load its promises and streams.
const { readFileSync } = process.getBuiltinModule('node:fs');

export interface Component extends RegistryEntry {
  /** `http://127.0.0.1:<port>`, while the component has a port. */
  webEndpoint?: string;
}

export type Settings = Record<string, string>;

export interface AppState {
  env: Partial<RegistryEnv> & { preferences?: Record<string, unknown> };
  /** This component's own, with the `prefs.<key>` entries. */
  settings: Settings;
  /** Undefined without a host. */
  components?: Component[];
}

export function readRegistry(appDataDir: string): Omit<AppState, 'settings'> {
  const {
    version = 0,
    env,
    components,
  }: Partial<Registry> = JSON.parse(readFileSync(registryFile(appDataDir), 'utf8'));
  if (version > REGISTRY_VERSION) {
    throw new Error(`It has format ${version}, from a newer host. Upgrade this component's blockyard package.`);
  }
  return { env: env ?? {}, components: toComponents(components) };
}

/** Fills in what a list that was written for a test leaves out. */
export function toComponents(entries: unknown): Component[] {
  if (!Array.isArray(entries) || entries.some((entry) => typeof entry !== 'object' || entry === null)) {
    throw new TypeError('The components must be a list of objects.');
  }
  return entries.map((entry) => ({
    mountPoint: '',
    status: ComponentStatus.running,
    port: 0,
    resources: [],
    resourcesV2: [],
    ...entry,
    ...(entry.port ? { webEndpoint: `http://${LOOPBACK}:${entry.port}` } : {}),
  }));
}

export function readSealedSettings(appDataDir: string): string | undefined {
  const did = process.env.BLOCKLET_COMPONENT_DID;
  return did ? readIfPresent(sealedSettingsFile(appDataDir, did)) : undefined;
}

export function openSettings(sealed: string | undefined): Settings {
  if (sealed === undefined) return {};
  const { BLOCKLET_COMPONENT_API_KEY: apiKey = '', BLOCKLET_COMPONENT_DID: did = '' } = process.env;
  return { ...JSON.parse(openSealedText(sealed, sealingPassphrase(apiKey, did))) };
}

export function readPublicSettings(appDataDir: string, did: string): Settings {
  return JSON.parse(readIfPresent(publicSettingsFile(appDataDir, did)) ?? '{}');
}

function readIfPresent(file: string): string | undefined {
  try {
    return readFileSync(file, 'utf8');
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === 'ENOENT') return undefined;
    throw error;
  }
}
