import type { App } from '../../manifest/app.ts';
import { ComponentStatus, type RegistryEntry } from '../../protocol/registry.ts';
import { SERVER_VERSION } from '../../protocol/service.ts';
import type { AppKeys, AppState, ComponentState } from '../app-state.ts';

const LANGUAGES = [
  { code: 'en', name: 'English' },
  { code: 'zh', name: '简体中文' },
];

export function appStateOf(app: App, components: ComponentState[], keys: AppKeys, appUrl: string): AppState {
  const { did } = keys.app;
  return {
    app,
    components,
    entries: components.map((state) => entryOf(state, components)),
    env: {
      appId: did,
      appPid: did,
      appIds: [did],
      appName: app.manifest.title || app.manifest.name,
      appDescription: app.manifest.description,
      appUrl,
      languages: LANGUAGES,
      serverVersion: SERVER_VERSION,
      initialized: true,
    },
  };
}

function entryOf({ component, status, port, startedAt }: ComponentState, all: ComponentState[]): RegistryEntry {
  const { did, name, title, manifest, mountPoint, runtime, resources } = component;
  const engine = runtime.kind === 'delegate' ? all.find((other) => other.component.did === runtime.did) : undefined;
  return {
    did,
    name: manifest.name,
    alias: name === manifest.name ? undefined : name,
    title,
    version: manifest.version,
    group: manifest.group,
    mountPoint,
    status: ComponentStatus[status],
    port: engine?.port ?? port,
    startedAt,
    resources: [],
    resourcesV2: resources,
  };
}
