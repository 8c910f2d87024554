import { PREFERENCE_PREFIX } from '../protocol/preferences.ts';
import type { App, Component } from './app.ts';
import { declaredSettings, patternOf } from './declared-settings.ts';
import type { Manifest, SettingDeclaration } from './manifest.ts';
import { type Problem, problemAt } from './problem.ts';
import { closest } from './suggest.ts';

const MAX_VALUE_BYTES = 64 * 1024;

export interface ResolvedSettings {
  settings: Record<string, string>;
  /** Those that browsers may see. */
  publicSettings: Record<string, string>;
  /** The values to hide in logs. */
  secrets: string[];
  /** What keeps the component from starting. */
  problems: Problem[];
}

/** Values by name, for each component's DID and the root manifest's. */
export type StoredSettings = Record<string, Record<string, string>>;

interface Holder extends Pick<Component, 'name' | 'manifest' | 'manifestFile' | 'lines'> {
  declared: Map<string, SettingDeclaration>;
  stored: Map<string, string>;
  /** Those of its declarations that the others get. */
  offers: SettingDeclaration[];
}

/** The settings of each component, by its DID. */
export function resolveSettings(app: App, stored: StoredSettings): Map<string, ResolvedSettings> {
  function holderOf({ name, manifest, manifestFile, lines }: Omit<Holder, 'declared' | 'stored' | 'offers'>): Holder {
    const declared = declaredSettings(manifest);
    const isRoot = manifestFile === app.manifestFile;
    const offers = [...declared.values()].filter(({ shared, secure }) => shared ?? (isRoot && !secure));
    return {
      name,
      manifest,
      manifestFile,
      lines,
      declared,
      offers,
      stored: new Map(Object.entries(stored[manifest.did] ?? {})),
    };
  }
  const root = holderOf({ ...app, name: app.manifest.name });
  const holders = app.components.map(holderOf);
  const all = [root, ...holders];
  const shared = sharedValues(all);
  const declarations = all.flatMap(({ manifest }) => manifest.environments);
  const secure = new Set(declarations.filter((setting) => setting.secure).map(({ name }) => name));
  const appPreferences = [...root.stored].filter(([name]) => name.startsWith(PREFERENCE_PREFIX));

  function resolve(holder: Holder): ResolvedSettings {
    const defaults = [...holder.declared].map(([name, setting]) => [name, setting.default] as const);
    const values = new Map([...defaults, ...shared, ...appPreferences, ...holder.stored]);
    const isPublic = ([name]: [string, string]): boolean => {
      if (name.startsWith(PREFERENCE_PREFIX)) return true;
      const own = holder.declared.get(name);
      return !secure.has(name) && (own ? own.shared !== false : shared.has(name));
    };
    const isMissing = ({ name, required }: SettingDeclaration): boolean => required && !values.get(name);
    const own = [...holder.declared.values()].filter(isMissing);
    // What the app as a whole requires holds back every component, also when the root itself runs nothing.
    const appWide = root.offers.filter(
      (setting) => isMissing(setting) && !own.some(({ name }) => name === setting.name),
    );
    return {
      settings: Object.fromEntries(values),
      publicSettings: Object.fromEntries([...values].filter(isPublic)),
      secrets: [...new Set([...secure].flatMap((name) => values.get(name) || []))],
      problems: [
        ...own.map((setting) => missing(holder, setting)),
        ...appWide.map((setting) => missing(root, setting)),
      ],
    };
  }
  return new Map(holders.map((holder) => [holder.manifest.did, resolve(holder)]));
}

/** One value for each shared name: a stored one before a default, and an earlier holder's before a later one's. */
function sharedValues(holders: Holder[]): Map<string, string> {
  const offers = holders.flatMap(({ offers, stored }) =>
    offers.map((setting) => ({ setting, value: stored.get(setting.name) })),
  );
  const candidates = [
    ...offers.map(({ setting, value }) => [setting.name, value ?? ''] as const),
    ...offers.map(({ setting, value }) => [setting.name, value ?? setting.default] as const),
  ];
  const values = new Map<string, string>();
  for (const [name, value] of candidates) if (value && !values.has(name)) values.set(name, value);
  return values;
}

function missing({ name, manifest, manifestFile, lines }: Holder, setting: SettingDeclaration): Problem {
  const word = /^[\w@./-]+$/.test(name) ? name : `'${name.replaceAll("'", "'\\''")}'`;
  return problemAt(
    { file: manifestFile, lines },
    `environments[${manifest.environments.indexOf(setting)}]`,
    `The required setting ${setting.name} has no value.`,
    `Run \`blockyard config set ${word} ${setting.name} <value>\`.`,
  );
}

/** Why the value cannot be stored, if it cannot. The message never has the value, which may be a secret. */
export function checkSetting(manifest: Manifest, name: string, value: string): string | undefined {
  const declared = declaredSettings(manifest);
  const setting = declared.get(name);
  if (name.startsWith(PREFERENCE_PREFIX)) {
    if (name === PREFERENCE_PREFIX || /[=\p{Cc}]/u.test(name)) {
      return `${JSON.stringify(name)} cannot name a preference. Write ${PREFERENCE_PREFIX}<key>, without "=" in the key.`;
    }
  } else if (!setting) {
    const names = [...declared.keys()];
    const meant = closest(name, names);
    const choice = names.length > 0 ? `It declares ${names.join(', ')}.` : 'It declares none.';
    const cure = meant ? `Did you mean ${meant}?` : 'Add it to "environments" in the manifest.';
    return `"${manifest.name}" has no setting ${name}. ${choice} ${cure}`;
  }
  if (value.includes('\0'))
    return `The value of ${name} has a NUL byte, which no variable can hold. Encode it, in base64 for example.`;
  if (Buffer.byteLength(value) > MAX_VALUE_BYTES) {
    return `The value of ${name} is over the limit of 64 kB. Keep it in a file, and set the file's path.`;
  }
  const pattern = setting?.validation ? patternOf(setting.validation) : undefined;
  if (value && pattern && !pattern.test(value))
    return `The value of ${name} does not match ${pattern}. Give one that does.`;
  return undefined;
}
