// Reads a manifest's `auth` service. A value that cannot be understood closes the door rather than opens it.
import type { App } from '../../manifest/app.ts';
import type { Manifest } from '../../manifest/manifest.ts';
import { closest } from '../../manifest/suggest.ts';

export interface AuthConfig {
  /** Undefined if no login is needed. */
  admits?: (role: string) => boolean;
  ignoreUrls: string[];
  allowSignUp: boolean;
  warnings: string[];
}

const FIELDS = ['whoCanAccess', 'blockUnauthenticated', 'blockUnauthorized', 'ignoreUrls', 'allowSignUp'] as const;
/** Blocklet Server's, and without effect here. */
const INERT_FIELDS = ['profileFields', 'allowSwitchProfile'];

type Field = (typeof FIELDS)[number];

const isInvited = (role: string): boolean => role !== 'guest';
const isOwner = (role: string): boolean => role === 'owner';

export function authConfigOf({ interfaces }: Manifest): AuthConfig {
  const warnings: string[] = [];
  const services = interfaces.find(({ type }) => type === 'web')?.services ?? [];
  const entries = services.flatMap(({ name, config = {} }) => (name === 'auth' ? Object.entries(config) : []));
  const fields = knownFields(entries, warnings);

  const flag = (name: Field, ifUnclear: boolean): boolean => {
    const text = String(fields[name] ?? false);
    if (/^(?:true|yes|on|false|no|off)$/i.test(text)) return /^(?:true|yes|on)$/i.test(text);
    warnings.push(`${name} cannot be "${text}", and counts as ${ifUnclear}. Write true or false.`);
    return ifUnclear;
  };
  const signedIn = flag('blockUnauthenticated', true) ? () => true : undefined;
  const authorized = flag('blockUnauthorized', true) ? isInvited : undefined;
  return {
    admits: audienceOf(String(fields.whoCanAccess ?? 'all').trim(), warnings) ?? authorized ?? signedIn,
    ignoreUrls: [fields.ignoreUrls ?? []].flat().map(String),
    allowSignUp: flag('allowSignUp', false),
    warnings,
  };
}

export function authWarnings({ manifest, components }: Pick<App, 'manifest' | 'components'>): string[] {
  const others = components.filter(({ did }) => did !== manifest.did);
  return [{ name: manifest.name, manifest }, ...others].flatMap((each) => {
    const { warnings, allowSignUp } = authConfigOf(each.manifest);
    if (allowSignUp && each.manifest !== manifest) warnings.push("allowSignUp counts only in the app's own manifest.");
    return warnings.map((warning) => `${each.name}: in its auth service, ${warning}`);
  });
}

function knownFields(entries: [string, unknown][], warnings: string[]): Partial<Record<Field, unknown>> {
  const fold = (name: string): string => name.replace(/[-_]/g, '').toLowerCase();
  const fields: Partial<Record<Field, unknown>> = {};
  for (const [key, value] of entries) {
    const field = FIELDS.find((name) => fold(name) === fold(key));
    if (field) fields[field] = value;
    else if (!INERT_FIELDS.includes(key)) {
      const meant = closest(key, [...FIELDS]);
      warnings.push(`${key} is unknown, and is ignored. ${meant ? `Did you mean "${meant}"?` : 'Remove it.'}`);
    }
  }
  return fields;
}

function audienceOf(who: string, warnings: string[]): AuthConfig['admits'] {
  const word = who.toLowerCase();
  if (word === 'all') return undefined;
  if (word === 'invited') return isInvited;
  if (word === 'admin') return (role) => role === 'admin' || isOwner(role);
  if (word.startsWith('roles:')) {
    const roles = new Set(who.slice('roles:'.length).split(/[\s,]+/));
    return (role) => roles.has(role) || isOwner(role);
  }
  if (word !== 'owner') {
    warnings.push(
      `whoCanAccess cannot be "${who}", so only owners get in. Use all, invited, admin, owner or roles:<list>.`,
    );
  }
  return isOwner;
}
