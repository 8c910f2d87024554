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
import { messageOf } from '../host-error.ts';
import type { Logger } from '../logger.ts';

const RETRY_MS = 1000;

/** Keeps the files that components read in step with the state of the app. */
export class RegistryWriter {
  readonly #data: HostData;
  readonly #logger: Logger;
  readonly #root: string;
  /** What was last written for each component, so that a change of status rewrites only the registry. */
  readonly #writtenSettings = new Map<string, string>();
  #retry: NodeJS.Timeout | undefined;

  constructor(data: HostData, logger: Logger) {
    this.#logger = logger;
    this.#data = data;
    this.#root = data.folder.registryRoot(data.cluster !== undefined);
  }

  /** After a failure, as on a full disk, it tries until it succeeds. Calls would otherwise go to old ports for good. */
  write(state: AppState): void {
    const hadFailed = this.#retry !== undefined;
    clearTimeout(this.#retry);
    this.#retry = undefined;
    try {
      this.#writeFiles(state);
      if (hadFailed) this.#logger.info('The list of components is up to date again.');
    } catch (error) {
      this.#retry = setTimeout(() => this.write(state), RETRY_MS).unref();
      if (hadFailed) return;
      this.#logger.error(`Cannot write the list of components (${messageOf(error)}), so calls between them may fail.`);
    }
  }

  #writeFiles({ env, components, entries }: AppState): void {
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
