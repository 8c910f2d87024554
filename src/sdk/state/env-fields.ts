// The fields of `env`, and the variables that supply them where the host's files do not.
import type { Language } from '../../protocol/registry.ts';
import { parsedVariable } from '../variable.ts';

/** A text field is empty when neither the host nor a variable supplies it. */
export interface EnvFields {
  appId: string;
  appPid: string;
  appIds: string[];
  appName: string;
  appNameSlug: string;
  appDescription: string;
  appUrl: string;
  appVersion: string;
  appStorageEndpoint: string;
  assetCdnHost: string;
  componentDid: string;
  isComponent: boolean;
  dataDir: string;
  cacheDir: string;
  mode: string;
  tenantMode: string;
  sessionSalt: string;
  serverVersion: string;
  languages: Language[];
}

const text = (name: string) => (): string => process.env[name] ?? '';

export const FIELD_READERS: { [Name in keyof EnvFields]: () => EnvFields[Name] } = {
  appId: text('BLOCKLET_APP_ID'),
  appPid: text('BLOCKLET_APP_PID'),
  appIds: parsedVariable('BLOCKLET_APP_IDS', splitList),
  appName: text('BLOCKLET_APP_NAME'),
  appNameSlug: text('BLOCKLET_APP_NAME_SLUG'),
  appDescription: text('BLOCKLET_APP_DESCRIPTION'),
  appUrl: text('BLOCKLET_APP_URL'),
  appVersion: text('BLOCKLET_APP_VERSION'),
  appStorageEndpoint: text('BLOCKLET_APP_SPACE_ENDPOINT'),
  assetCdnHost: text('ASSET_CDN_HOST'),
  componentDid: text('BLOCKLET_COMPONENT_DID'),
  isComponent: () => process.env.BLOCKLET_DID !== process.env.BLOCKLET_REAL_DID,
  dataDir: text('BLOCKLET_DATA_DIR'),
  cacheDir: text('BLOCKLET_CACHE_DIR'),
  mode: text('BLOCKLET_MODE'),
  tenantMode: text('BLOCKLET_APP_TENANT_MODE'),
  sessionSalt: text('BLOCKLET_APP_SALT'),
  serverVersion: () => process.env.ABT_NODE_VERSION ?? process.env.ABT_NODE ?? '',
  languages: parsedVariable('BLOCKLET_APP_LANGUAGES', (codes) => splitList(codes || 'en,zh').map(toLanguage)),
};

function splitList(list = ''): string[] {
  return list.match(/[^,\s]+/g) ?? [];
}

function toLanguage(code: string): Language {
  try {
    return { code, name: new Intl.DisplayNames(code, { type: 'language' }).of(code) ?? code };
  } catch {
    return { code, name: code };
  }
}
