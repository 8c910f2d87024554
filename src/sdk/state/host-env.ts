import { splitPreferences } from '../../protocol/preferences.ts';
import type { AppState } from './app-files.ts';

export interface HostEnv {
  fields: Record<string, unknown>;
  preferences: Record<string, unknown>;
}

/** What the host's files add to `env`: the app's fields, and over them this component's settings. */
export function hostEnvOf(state: AppState): HostEnv {
  const { preferences: appPreferences, ...appFields } = state.env;
  const { settings, preferences } = splitPreferences(state.settings);
  const { preferences: _reserved, ...fields }: Record<string, unknown> = { ...appFields, ...settings };
  return { fields, preferences: { ...appPreferences, ...preferences } };
}
