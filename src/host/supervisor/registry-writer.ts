import { rmSync } from 'node:fs';
import { Cipher } from '../../identity/cipher.ts';
import { sealingPassphrase, sealText } from '../../identity/sealed-text.ts';
import {
  appKeyFile,
  publicSettingsFile,
  REGISTRY_VERSION,
  type Registry,
  registryFile,
  sealedSettingsFile,
} from '../../protocol/registry.ts';
import { replaceFile } from '../../store/replace-file.ts';
import type { AppState, ComponentState } from '../app-state.ts';
import type { HostData } from '../data/host-data.ts';

/** Keeps the files that components read in step with the state of the app. */
export class RegistryWriter {
  readonly #data: HostData;
  readonly #root: string;
  /** What was last written for each component, so that a change of status rewrites only the registry. */
  readonly #writtenSettings = new Map<string, string>();

  constructor(data: HostData) {
    this.#data = data;
    this.#root = data.folder.registryRoot(data.cluster !== undefined);
  }

  write({ env, components, entries }: AppState): void {
    for (const state of components) this.#writeSettings(state);
    const registry: Registry = { version: REGISTRY_VERSION, env, components: entries };
    replaceFile(registryFile(this.#root), JSON.stringify(registry));
    for (const did of this.#writtenSettings.keys())
      if (!entries.some((entry) => entry.did === did)) this.#removeSettings(did);
  }

  #writeSettings({ component: { did, resources }, settings, publicSettings }: ComponentState): void {
    const content = JSON.stringify([settings, publicSettings, resources]);
    if (this.#writtenSettings.get(did) === content) return;

    const { keys } = this.#data;
    const sealed = sealText(JSON.stringify(settings), sealingPassphrase(keys.apiKeyOf(did), did));
    replaceFile(sealedSettingsFile(this.#root, did), sealed);
    replaceFile(appKeyFile(this.#root, did), new Cipher(keys.apiKeyOf(did), did).encrypt(keys.app.key.hex));
    if (resources.length > 0) replaceFile(publicSettingsFile(this.#root, did), JSON.stringify(publicSettings));
    this.#writtenSettings.set(did, content);
  }

  #removeSettings(did: string): void {
    for (const fileOf of [appKeyFile, sealedSettingsFile, publicSettingsFile])
      rmSync(fileOf(this.#root, did), { force: true });
    this.#writtenSettings.delete(did);
  }
}
