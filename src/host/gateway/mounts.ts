// Everything about a component that requests need, worked out once for each state of the app.
import { join } from 'node:path';
import type { StaticSite } from '../../files/static-site.ts';
import type { App, Component } from '../../manifest/app.ts';
import type { AppState, ComponentState } from '../app-state.ts';
import { type AccessRule, accessRulesOf } from './access-rule.ts';
import { mountBase } from './mount-table.ts';
import { componentDown, type Refusal } from './refusals.ts';

export type Backend =
  { kind: 'process'; port: number } | { kind: 'static'; site: StaticSite } | { kind: 'down'; refusal: Refusal };

export interface Mount {
  state: ComponentState;
  /** The mount point, percent-encoded and without a final slash. */
  base: string;
  backend: Backend;
  /** Names and values that tell the component where it is mounted. */
  headers: string[];
  /** A request must pass every one. */
  rules: AccessRule[];
}

/** The components that answer requests. */
export function mountsOf(appState: AppState): Mount[] {
  const { appId } = appState.env;
  return appState.components.flatMap((state) => {
    const { did, mountPoint } = state.component;
    const backend = mountPoint && backendOf(state, appState);
    if (!backend) return [];
    const base = mountBase(mountPoint);
    const headers = Object.entries({
      'x-path-prefix': base || '/',
      'x-group-path-prefix': '/',
      'x-blocklet-did': appId,
      'x-blocklet-component-id': `${appId}/${did}`,
    }).flat();
    return [{ state, base, backend, headers, rules: rulesOf(state, base, appState) }];
  });
}

/** The app's rule covers every component, and an engine's covers those that it answers for. */
function rulesOf(state: ComponentState, base: string, appState: AppState): AccessRule[] {
  const { manifest } = appState.app;
  const own = [...new Set([state, engineOf(state, appState) ?? state])].map(({ component }) => component.manifest);
  return [...accessRulesOf(manifest, base), ...own.flatMap((each) => accessRulesOf(each))];
}

function backendOf(state: ComponentState, appState: AppState): Backend | undefined {
  const { title } = state.component;
  const engine = engineOf(state, appState);
  if (!engine) return { kind: 'down', refusal: componentDown(title, 'error', 'Its engine is not part of this app.') };

  const { runtime } = engine.component;
  if (runtime.kind === 'none' || (runtime.kind === 'process' && !runtime.listens)) return undefined;
  // The owner can stop a component and leave its engine running for others.
  const { status, reason } = state.shouldRun ? engine : state;
  if (status !== 'running') return { kind: 'down', refusal: componentDown(title, status, reason) };
  if (runtime.kind !== 'static') return { kind: 'process', port: engine.port };
  return { kind: 'static', site: { root: runtime.root, hidden: privatePaths(engine.component, appState.app) } };
}

/** The component that answers for this one: itself, unless it delegates. */
function engineOf(state: ComponentState, { components }: AppState): ComponentState | undefined {
  let current: ComponentState | undefined = state;
  for (let hops = 0; current && hops < components.length; hops++) {
    const runtime: Component['runtime'] = current.component.runtime;
    if (runtime.kind !== 'delegate') return current;
    current = components.find(({ component }) => component.did === runtime.did);
  }
  return undefined;
}

/** What may lie in a served folder without being part of the site: manifests, packages and other components. */
function privatePaths(component: Component, app: App): string[] {
  const ownFiles = ['blocklet.yml', 'blocklet.yaml', 'node_modules'].map((name) => join(component.dir, name));
  const others = app.components.filter((other) => other.did !== component.did).map((other) => other.dir);
  return [...ownFiles, component.manifestFile, ...others];
}
