import validVersion from 'semver/functions/valid.js';
import { didFromName, Role, roleOfDid } from '../identity/did.ts';
import type { Manifest, Person } from './manifest.ts';
import { asDid, didOf, isUsableName, NAME_CURE } from './names.ts';
import type { Findings, Origin } from './problem.ts';
import type { ManifestFields } from './schema.ts';

/** Fills in what follows from other fields, and gives each short form its long one. */
export function normalize(fields: ManifestFields, origin: Origin, findings: Findings): Manifest {
  const { name, did } = identify(fields, origin, findings);
  const { author, contributors, maintainers, keywords, tags, repository, resource, requirements } = fields;
  const manifest = {
    ...fields,
    name,
    did,
    version: versionOf(fields.version, origin, findings),
    description: fields.description || fields.title || name,
    title: fields.title || undefined,
    main: fields.main || undefined,
    capabilities: fields.capabilities ?? {},
    environments: fields.environments.map((setting) => (setting.secure ? { shared: false, ...setting } : setting)),
    resource: resource?.bundles
      ? { ...resource, bundles: resource.bundles.map((bundle) => ({ ...bundle, did: didOf(bundle.did) })) }
      : resource,
    author: author ? parsePerson(author) : undefined,
    contributors: contributors?.map(parsePerson),
    maintainers: maintainers?.map(parsePerson),
    keywords: keywords?.flatMap(splitWords),
    tags: tags?.flatMap(splitWords),
    repository: typeof repository === 'string' ? { type: 'git', url: repository } : repository,
    requirements: requirements && renameServer(requirements),
  };
  for (const [key, value] of Object.entries(manifest)) if (value === undefined) Reflect.deleteProperty(manifest, key);
  // What identifies it comes first when it is printed.
  return Object.assign({ name, did, version: manifest.version }, manifest);
}

function identify(fields: ManifestFields, origin: Origin, findings: Findings): { name: string; did: string } {
  const written = fields.did ? asDid(fields.did) : undefined;
  const name = fields.name || written || '';
  const did = written ?? didOf(name);
  if (!name && fields.did) {
    findings.error(origin, 'did', `"${fields.did}" is not a DID.`, 'Correct it, or give a name in its place.');
  } else if (!name) {
    findings.error(origin, 'name', 'The manifest has neither a name nor a did.', 'Add a line like "name: my-app".');
  } else if (!isUsableName(name)) {
    findings.error(origin, 'name', `${JSON.stringify(name)} cannot be a name.`, NAME_CURE);
  } else if (fields.did && !written) {
    findings.warn(origin, 'did', `"${fields.did}" is not a DID, so ${did} is used.`, 'Correct it or remove it.');
  } else if (did !== didOf(name) && roleOfDid(did) !== Role.blocklet) {
    const cure = `It is used as written; the name's own DID is ${didFromName(name)}.`;
    findings.warn(origin, 'did', `This DID does not belong to the name "${name}".`, cure);
  }
  return { name, did };
}

function versionOf(written: string | undefined, origin: Origin, findings: Findings): string {
  const text = written?.trim().replace(/^v/, '') || '1.0.0';
  if (validVersion(text)) return text;
  const padded = validVersion(`${text}.0`) ?? validVersion(`${text}.0.0`);
  if (padded) findings.warn(origin, 'version', `"${text}" is read as ${padded}.`, 'Write all three numbers.');
  // Migrations are chosen by comparing versions, so a guess could skip or repeat them.
  else findings.error(origin, 'version', `"${written}" is not a version.`, 'Write three numbers, such as 1.2.0.');
  return padded ?? text;
}

function parsePerson(person: string | Person): Person {
  if (typeof person !== 'string') return person;
  const name = person.split(/[<(]/, 1)[0]?.trim();
  const email = /<([^<>]+)>/.exec(person)?.[1];
  const url = /\(([^()]+)\)/.exec(person)?.[1];
  return { ...(name && { name }), ...(email && { email }), ...(url && { url }) };
}

function splitWords(text: string): string[] {
  return text.split(/,\s+/).filter(Boolean);
}

function renameServer({ abtnode, ...others }: Record<string, unknown>): Record<string, unknown> {
  return abtnode === undefined ? others : { server: abtnode, ...others };
}
