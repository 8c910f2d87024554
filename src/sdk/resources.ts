import { splitPreferences } from '../protocol/preferences.ts';
import { ComponentStatus } from '../protocol/registry.ts';
import { type Component, readPublicSettings } from './state/app-files.ts';
import { currentComponents } from './state/components.ts';

export interface ResourceType {
  /** The DID of the component that defines the type and consumes it. */
  did: string;
  type: string;
}

export interface ResourceQuery {
  types?: ResourceType[];
  /** Whether to look in packs (`group: pack`), in the other components, or in both. Default: all. */
  scope?: 'all' | 'pack' | 'excludePack';
  /** Includes providers that are not running. The scope `pack` always does. */
  skipRunningCheck?: boolean;
}

/** One bundle, with the details of the component that provides it. */
export interface Resource extends Pick<Component, 'did' | 'title' | 'version' | 'status'> {
  /** The bundle's folder. */
  path: string;
  /** The provider's settings that are not secret. */
  env: { [setting: string]: unknown; preferences: Record<string, unknown> };
}

const SCOPES = ['all', 'pack', 'excludePack'];

export function getResources({ types = [], scope = 'all', skipRunningCheck = false }: ResourceQuery = {}): Resource[] {
  if (!Array.isArray(types) || !types.every((item) => item?.did && item.type)) {
    throw new TypeError('getResources: types must be a list of { did, type }, where did is that of the consumer.');
  }
  if (!SCOPES.includes(scope)) throw new TypeError(`getResources: scope must be one of ${SCOPES.join(', ')}.`);

  return currentComponents()
    .filter(({ group }) => scope === 'all' || (group === 'pack') === (scope === 'pack'))
    .filter(({ status }) => skipRunningCheck || scope === 'pack' || status === ComponentStatus.running)
    .flatMap(({ did, title, version, status, resourcesV2 }) =>
      resourcesV2
        .filter(({ path }) => types.some((type) => isBundleOf(type, path)))
        .map(({ path }) => ({ did, title, version, status, path, env: publicEnvOf(did) })),
    );
}

export function getPackResources({ types }: Pick<ResourceQuery, 'types'> = {}): Resource[] {
  return getResources({ types, scope: 'pack' });
}

function isBundleOf({ did, type }: ResourceType, path: string): boolean {
  return path.replaceAll('\\', '/').endsWith(`/${did}/${type}`);
}

function publicEnvOf(did: string): Resource['env'] {
  const appDataDir = process.env.BLOCKLET_APP_DATA_DIR;
  const { settings, preferences } = splitPreferences(appDataDir && did ? readPublicSettings(appDataDir, did) : {});
  return { ...settings, preferences };
}
