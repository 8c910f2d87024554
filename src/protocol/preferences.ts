export const PREFERENCE_PREFIX = 'prefs.';

export interface SplitSettings {
  settings: Record<string, string>;
  preferences: Record<string, unknown>;
}

/** Separates the `prefs.<key>` entries, whose values are JSON where they can be, from the other settings. */
export function splitPreferences(all: Readonly<Record<string, string>>): SplitSettings {
  const entries = Object.entries(all);
  const isPreference = ([name]: [string, string]): boolean => name.startsWith(PREFERENCE_PREFIX);
  return {
    settings: Object.fromEntries(entries.filter((entry) => !isPreference(entry))),
    preferences: Object.fromEntries(
      entries.filter(isPreference).map(([name, value]) => [name.slice(PREFERENCE_PREFIX.length), parseOrKeep(value)]),
    ),
  };
}

function parseOrKeep(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return text;
  }
}
