import type { AppState } from '../../host/app-state.ts';
import { sealingPassphrase, sealText } from '../../identity/sealed-text.ts';
import type { RegistryEntry } from '../../protocol/registry.ts';
import { appVariables, type Change, entryOf, isRunning, settingsOf } from './changes.ts';

export interface Push {
  event: string;
  data: object;
}

/** Pushes that the published SDK can take together: no event name comes twice. */
export interface Round {
  first: Push[];
  /** The SDK ignores the status of a component that it does not know yet, so these must take effect last. */
  statuses: Push[];
  postponed: Change[];
}

export interface Recipient {
  did: string;
  apiKey: string;
}

export function planRound(changes: Change[], state: AppState, recipient: Recipient): Round {
  const changed = (kind: Change['kind']): RegistryEntry[] =>
    state.entries.filter(({ did }) =>
      changes.some((change) => change.kind === kind && 'did' in change && change.did === did),
    );
  const added = changed('added');
  const updated = changed('entry').filter((entry) => !added.includes(entry));
  const started = changed('status').filter(isRunning);
  const stopped = changed('status').filter((entry) => !isRunning(entry));
  // Given two DIDs in one push, the SDK removes neither.
  const [removal, ...postponed] = changes.filter((change) => change.kind === 'removed' && !entryOf(state, change.did));

  return {
    first: [
      ...listPush('Removed', removal && 'did' in removal ? [didOnly(removal)] : []),
      ...listPush('Installed', added.map(fullEntry)),
      ...listPush('Updated', updated.map(fullEntry)),
      ...settingsPush(changes, state, recipient),
      ...envPush(changes, state),
    ],
    statuses: [...listPush('Stopped', stopped.map(didOnly)), ...listPush('Started', started.map(didOnly))],
    postponed,
  };
}

function listPush(verb: string, components: object[]): Push[] {
  return components.length > 0 ? [{ event: `blocklet._component${verb}`, data: { components } }] : [];
}

function didOnly({ did }: { did: string }): object {
  return { did };
}

/** The SDK would keep the endpoint of a component that has lost its port, and call whoever gets that port next. */
function fullEntry(entry: RegistryEntry): object {
  return entry.port ? entry : { ...entry, webEndpoint: '' };
}

function settingsPush(changes: Change[], state: AppState, { did, apiKey }: Recipient): Push[] {
  const names = changes.flatMap((change) => (change.kind === 'setting' && change.did === did ? change.name : []));
  const settings = settingsOf(state, did);
  if (!settings || names.length === 0) return [];
  const configs = sealText(JSON.stringify(pick(settings, names)), sealingPassphrase(apiKey, did));
  return [{ event: 'blocklet._componentConfigChanged', data: { configs } }];
}

function envPush(changes: Change[], state: AppState): Push[] {
  const names = changes.flatMap((change) => (change.kind === 'env' ? change.name : []));
  if (names.length === 0) return [];
  return [{ event: 'blocklet.appConfigChanged', data: { configs: pick(appVariables(state.env), names) } }];
}

/** A name that has gone is sent without a value, which unsets it. */
function pick(values: Record<string, string>, names: string[]): { key: string; value?: string }[] {
  return names.map((key) => ({ key, value: values[key] }));
}
