import type { Component } from '../../manifest/app.ts';
import { declaredSettings } from '../../manifest/declared-settings.ts';
import { checkSetting } from '../../manifest/settings.ts';
import { PREFERENCE_PREFIX } from '../../protocol/preferences.ts';
import type { Setting } from '../console/api-types.ts';
import { HostError } from '../host-error.ts';
import { getComponent } from '../supervisor/find-component.ts';
import { runHook } from '../supervisor/hooks.ts';
import type { Roster } from '../supervisor/roster.ts';

type Owner = Pick<Component, 'did' | 'name' | 'title' | 'manifest'>;

/** The settings of one component, or of all. */
export function listSettings(roster: Roster, query?: string, reveal = false): Setting[] {
  const owners = ownersOfSettings(roster);
  const secureNames = secureNamesOf(owners);
  const declaredNames = new Set(owners.flatMap(({ manifest }) => [...declaredSettings(manifest).keys()]));
  return (query === undefined ? owners : [getComponent(owners, query)]).flatMap(
    ({ did, name: component, manifest }) => {
      const stored = roster.settings.storedFor(did);
      const values = { ...stored, ...roster.settings.of(roster.app, did).settings };
      const names = new Set([...manifest.environments.map(({ name }) => name), ...Object.keys(values)]);
      return [...names].map((name): Setting => {
        const declared = manifest.environments.find((setting) => setting.name === name);
        const value = values[name] ?? declared?.default ?? '';
        // A value that has outlived its declaration may have been a secret.
        const secure = secureNames.has(name) || !(declaredNames.has(name) || name.startsWith(PREFERENCE_PREFIX));
        return {
          component,
          name,
          value: secure && value && !reveal ? null : value,
          origin: originOf(Object.hasOwn(stored, name), value, declared?.default),
          secure,
          required: declared?.required ?? false,
          description: declared?.description ?? '',
        };
      });
    },
  );
}

/** Stores a setting, or with no value removes it, unless the component's `preConfig` hook objects. */
export async function changeSetting(
  roster: Roster,
  query: string,
  name: string,
  value: string | undefined,
): Promise<void> {
  const owners = ownersOfSettings(roster);
  const owner = getComponent(owners, query);
  const isRemoval = value === undefined;
  if (isRemoval && !Object.hasOwn(roster.settings.storedFor(owner.did), name)) {
    throw new HostError(`${name} is not set for ${owner.name}. See: blockyard config list ${owner.name}`);
  }
  if (!isRemoval) {
    const objection = checkSetting(owner.manifest, name, value);
    if (objection) throw new HostError(objection);
    if (secureNamesOf(owners).has(name)) roster.logs.redactor.add([value]);
  }

  // Before the install hooks have run, the hook may lack what it needs, and would keep required settings out.
  const member = roster.byDid(owner.did);
  if (member && (await roster.data.components.installationOf(owner.did))?.version) {
    const fallback = owner.manifest.environments.find((setting) => setting.name === name)?.default ?? '';
    await runHook(roster, member.component, 'preConfig', { overrides: { [name]: value ?? fallback } });
  }
  await roster.settings.save(owner.did, name, value);
  roster.publish();
}

/** The components, and the root manifest even where it only lists them. */
function ownersOfSettings({ app: { components, manifest } }: Roster): Owner[] {
  if (components.some(({ did }) => did === manifest.did)) return components;
  return [{ did: manifest.did, name: manifest.name, title: manifest.title ?? manifest.name, manifest }, ...components];
}

function secureNamesOf(owners: Owner[]): Set<string> {
  return new Set(
    owners.flatMap(({ manifest }) => manifest.environments.filter(({ secure }) => secure).map(({ name }) => name)),
  );
}

function originOf(isStored: boolean, value: string, fallback: string | undefined): Setting['origin'] {
  if (isStored) return 'set';
  if (value === '') return 'unset';
  return value === fallback ? 'default' : 'shared';
}
