import { splitPreferences } from '../protocol/preferences.ts';
import type { AppState, Settings } from './state/app-files.ts';
import { appState, onAppStateChange } from './state/app-state.ts';
import { applyChanges, changedFields } from './state/changes.ts';
import { type EnvFields, FIELD_READERS } from './state/env-fields.ts';
import { type HostEnv, hostEnvOf } from './state/host-env.ts';
import { liveView } from './state/live-view.ts';

export interface Env extends EnvFields {
  preferences: Record<string, unknown>;
  /** The component's settings, by their own names. */
  [setting: string]: unknown;
}

// Both objects are changed in place, field by field, so that what a component assigns to them stays.
const fields: Record<string, unknown> = {};
const preferences: Record<string, unknown> = {};

const readers = new Map<string, () => unknown>([...Object.entries(FIELD_READERS), ['preferences', currentPreferences]]);

let shownState: AppState | undefined;
let fromHost: HostEnv = { fields: {}, preferences: {} };
let shownPreferences: Record<string, unknown> = {};

for (const name of readers.keys()) setField(name, undefined);

// For those who hold on to `env.preferences` and never read `env` again.
onAppStateChange((_, state) => {
  show(state);
  currentPreferences();
});

/** The app, this component and its settings, as they are at the moment of reading. */
export const env: Env = liveView({}, () => {
  show(appState());
  return fields as Env;
});

export default env;

function show(state: AppState): void {
  if (state === shownState) return;
  const next = hostEnvOf(state);
  for (const [name, value] of Object.entries(changedFields(fromHost.fields, next.fields))) setField(name, value);
  fromHost = next;
  shownState = state;
}

/** Undefined hands the field back to its variable, or removes it if it has none. */
function setField(name: string, value: unknown): void {
  const get = readers.get(name);
  const define = (descriptor: PropertyDescriptor): unknown =>
    Object.defineProperty(fields, name, { ...descriptor, enumerable: true, configurable: true });
  if (value !== undefined) define({ value, writable: true });
  else if (get) define({ get, set: (assigned) => setField(name, assigned) });
  else delete fields[name];
}

function currentPreferences(): Record<string, unknown> {
  const next = { ...splitPreferences(process.env as Settings).preferences, ...fromHost.preferences };
  applyChanges(preferences, changedFields(shownPreferences, next));
  shownPreferences = next;
  return preferences;
}
