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
  /** What was last written for each component, so that a change of status rewrites only the registry. */
  readonly #writtenSettings = new Map<string, string>();

  constructor(data: HostData) {
    this.#data = data;
  }

  write({ env, components, entries }: AppState): void {
    for (const state of components) this.#writeSettings(state);
    const registry: Registry = { version: REGISTRY_VERSION, env, components: entries };
    replaceFile(registryFile(this.#data.folder.appData), JSON.stringify(registry));
    for (const did of this.#writtenSettings.keys())
      if (!entries.some((entry) => entry.did === did)) this.#removeSettings(did);
  }

  #writeSettings({ component: { did, resources }, settings, publicSettings }: ComponentState): void {
    const content = JSON.stringify([settings, publicSettings, resources]);
    if (this.#writtenSettings.get(did) === content) return;

    const { keys, folder } = this.#data;
    const sealed = sealText(JSON.stringify(settings), sealingPassphrase(keys.apiKeyOf(did), did));
    replaceFile(sealedSettingsFile(folder.appData, did), sealed);
    replaceFile(appKeyFile(folder.appData, did), new Cipher(keys.apiKeyOf(did), did).encrypt(keys.app.key.hex));
    if (resources.length > 0) replaceFile(publicSettingsFile(folder.appData, did), JSON.stringify(publicSettings));
    this.#writtenSettings.set(did, content);
  }

  #removeSettings(did: string): void {
    for (const fileOf of [appKeyFile, sealedSettingsFile, publicSettingsFile])
      rmSync(fileOf(this.#data.folder.appData, did), { force: true });
    this.#writtenSettings.delete(did);
  }
}
