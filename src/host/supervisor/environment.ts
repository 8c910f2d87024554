import { delimiter, dirname, join } from 'node:path';
import type { Component, Mode } from '../../manifest/app.ts';
import { isBuiltIn } from '../../manifest/built-in.ts';
import { LOOPBACK, SERVER_VERSION } from '../../protocol/service.ts';
import type { AppState } from '../app-state.ts';
import type { HostData } from '../data/host-data.ts';

// What the host was given for itself, or inherited from another host, is not for its components.
const HOST_ONLY = /^(BLOCKYARD_|BLOCKLET_|ABT_NODE|PORT$|NODE_CHANNEL_FD$)/;
// A built-in component is a part of Blockyard, and keeps to the limits that the host was given.
const FOR_BUILT_INS = /^BLOCKYARD_(JSON|BILLING)_/;

/** How components reach the host, and what it loads into them. */
export interface HostLinks {
  servicePort: number;
  gatewayUrl: string;
  /** The module that every Node process of a component loads first. */
  preload: string;
  variables: Record<string, string>;
}

export interface EnvironmentSource {
  state: AppState;
  data: HostData;
  mode: Mode;
  links: HostLinks;
}

export function componentEnvironment(
  component: Component,
  settings: Record<string, string>,
  source: EnvironmentSource,
): Record<string, string> {
  const inherited = Object.entries(process.env).filter(
    ([name]) => !HOST_ONLY.test(name) || (isBuiltIn(component) && FOR_BUILT_INS.test(name)),
  );
  const chosen = Object.fromEntries([...inherited, ...Object.entries(settings)]) as Record<string, string>;
  return {
    ...chosen,
    ...toolVariables(component, chosen, source.links),
    ...hostVariables(source),
    ...appVariables(source),
    ...ownVariables(component, source),
    // Empty on one machine, so that no setting of this name can move a built-in's data.
    ...(isBuiltIn(component) && { BLOCKYARD_DATABASE_URL: source.data.cluster?.databaseUrl ?? '' }),
  };
}

function toolVariables({ dir }: Component, chosen: Record<string, string>, links: HostLinks): Record<string, string> {
  const noProxy = [chosen.no_proxy ?? chosen.NO_PROXY, LOOPBACK, 'localhost'].filter(Boolean).join(',');
  return {
    // The user's preloads come first, so that ours wraps whatever they patch.
    NODE_OPTIONS: `${chosen.NODE_OPTIONS ?? ''} --require "${links.preload.replace(/["\\]/g, '\\$&')}"`.trim(),
    PATH: [join(dir, 'node_modules', '.bin'), dirname(process.execPath), chosen.PATH].filter(Boolean).join(delimiter),
    no_proxy: noProxy,
    NO_PROXY: noProxy,
  };
}

function hostVariables({ data: { keys }, mode, links }: EnvironmentSource): Record<string, string> {
  return {
    ...links.variables,
    NODE_ENV: mode,
    BLOCKLET_MODE: mode,
    BLOCKLET_HOST: LOOPBACK,
    BLOCKLET_START_AT: new Date().toISOString(),
    BLOCKYARD_GATEWAY_URL: links.gatewayUrl,
    ABT_NODE: SERVER_VERSION,
    ABT_NODE_VERSION: SERVER_VERSION,
    ABT_NODE_MODE: 'production',
    ABT_NODE_DID: keys.host.did,
    ABT_NODE_PK: keys.host.key.publicKey.hex,
    ABT_NODE_PORT: String(links.servicePort),
    ABT_NODE_SERVICE_PORT: String(links.servicePort),
  };
}

function appVariables({
  state: { app, env, entries },
  data: { keys, folder, cluster },
}: EnvironmentSource): Record<string, string> {
  return {
    BLOCKLET_DID: env.appId,
    BLOCKLET_APP_ID: env.appId,
    BLOCKLET_APP_PID: env.appPid,
    BLOCKLET_APP_IDS: env.appIds.join(','),
    BLOCKLET_APP_NAME: env.appName,
    BLOCKLET_APP_NAME_SLUG: slugOf(env.appName) || slugOf(app.manifest.name) || env.appId,
    BLOCKLET_APP_DESCRIPTION: env.appDescription,
    BLOCKLET_APP_VERSION: app.manifest.version,
    BLOCKLET_APP_URL: env.appUrl,
    BLOCKLET_APP_LANGUAGES: env.languages.map(({ code }) => code).join(','),
    BLOCKLET_APP_TENANT_MODE: 'single',
    BLOCKLET_APP_PK: keys.app.key.publicKey.hex,
    BLOCKLET_APP_PPK: keys.app.key.publicKey.hex,
    BLOCKLET_APP_ASK: keys.access.key.hex,
    BLOCKLET_SESSION_SECRET: keys.sessionSecret,
    BLOCKLET_APP_DATA_DIR: folder.registryRoot(cluster !== undefined),
    BLOCKLET_APP_SHARE_DIR: folder.appShare,
    BLOCKLET_MOUNT_POINTS: JSON.stringify(entries),
  };
}

function ownVariables(
  component: Component,
  { state, data: { keys, folder } }: EnvironmentSource,
): Record<string, string> {
  const { did, manifest } = component;
  const folders = folder.foldersOf(did);
  return {
    BLOCKLET_COMPONENT_DID: did,
    BLOCKLET_COMPONENT_VERSION: manifest.version,
    BLOCKLET_COMPONENT_API_KEY: keys.apiKeyOf(did),
    BLOCKLET_APP_EK: keys.encryptionKeyOf(did),
    BLOCKLET_REAL_DID: `${state.env.appId}/${did}`,
    BLOCKLET_REAL_NAME: `${state.app.manifest.name}/${manifest.name}`,
    BLOCKLET_APP_DIR: component.dir,
    BLOCKLET_DATA_DIR: folders.data,
    BLOCKLET_SHARE_DIR: folders.share,
    BLOCKLET_CACHE_DIR: folders.cache,
    BLOCKLET_LOG_DIR: folders.logs,
  };
}

function slugOf(text: string): string {
  return (text.toLowerCase().match(/[a-z0-9]+/g) ?? []).join('-');
}
