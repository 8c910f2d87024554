import type { AppState } from '../../host/app-state.ts';
import { ComponentStatus, type RegistryEntry, type RegistryEnv } from '../../protocol/registry.ts';

/** Names what changed, and not how: a push always tells the state of the moment at which it is sent. */
export type Change =
  | { kind: 'added' | 'removed' | 'entry' | 'status'; did: string }
  | { kind: 'setting'; did: string; name: string }
  | { kind: 'env'; name: string };

export function keyOf(change: Change): string {
  return JSON.stringify(change);
}

export function isRunning(entry: RegistryEntry | undefined): boolean {
  return entry?.status === ComponentStatus.running;
}

/** The parts of the app's env that can change, under the names by which a push sets them. */
export function appVariables(env: RegistryEnv): Record<string, string> {
  return {
    BLOCKLET_APP_NAME: env.appName,
    BLOCKLET_APP_DESCRIPTION: env.appDescription,
    BLOCKLET_APP_URL: env.appUrl,
    BLOCKLET_APP_LANGUAGES: env.languages.map(({ code }) => code).join(),
  };
}

export function changesBetween(before: AppState, after: AppState): Change[] {
  const dids = new Set([...before.entries, ...after.entries].map(({ did }) => did));
  return [
    ...[...dids].flatMap((did) => entryChanges(did, entryOf(before, did), entryOf(after, did))),
    ...[...dids].flatMap((did) => settingChanges(did, settingsOf(before, did), settingsOf(after, did))),
    ...changedNames(appVariables(before.env), appVariables(after.env)).map((name): Change => ({ kind: 'env', name })),
  ];
}

export function entryOf(state: AppState, did: string): RegistryEntry | undefined {
  return state.entries.find((entry) => entry.did === did);
}

export function settingsOf(state: AppState, did: string): Record<string, string> | undefined {
  return state.components.find(({ component }) => component.did === did)?.settings;
}

function entryChanges(did: string, before?: RegistryEntry, after?: RegistryEntry): Change[] {
  const changes: Change[] = [];
  if (!before) changes.push({ kind: 'added', did });
  else if (!after) changes.push({ kind: 'removed', did });
  else if (describe(before) !== describe(after)) changes.push({ kind: 'entry', did });

  const hasRestarted = isRunning(after) && before?.startedAt !== after?.startedAt;
  if (hasRestarted || isRunning(before) !== isRunning(after)) changes.push({ kind: 'status', did });
  return changes;
}

function describe(entry: RegistryEntry): string {
  return JSON.stringify({ ...entry, status: undefined, startedAt: undefined });
}

function settingChanges(did: string, before?: Record<string, string>, after?: Record<string, string>): Change[] {
  return before && after ? changedNames(before, after).map((name) => ({ kind: 'setting', did, name })) : [];
}

function changedNames(before: Record<string, string>, after: Record<string, string>): string[] {
  return Object.keys({ ...before, ...after }).filter((name) => before[name] !== after[name]);
}
