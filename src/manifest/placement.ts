// Gives each member its name and mount point in the app, and checks that no two share either.
import type { Member } from './members.ts';
import { defaultMountPoint, mountPointFault, normalizeMountPoint } from './mount-point.ts';
import { isUsableName, NAME_CURE } from './names.ts';
import { type Findings, type Origin, problemAt } from './problem.ts';

/** A value, and the field that decided it. */
interface Choice {
  value: string;
  origin: Origin;
  field: string;
}

export interface Placement {
  name: string;
  title: string;
  mountPoint: string;
}

export class Placer {
  readonly #root: Member;
  readonly #findings: Findings;
  readonly #nearestFirst: Member[];
  readonly #taken = new Map<string, { member: Member; choice: Choice }>();

  constructor(root: Member, findings: Findings) {
    this.#root = root;
    this.#findings = findings;
    const reached = new Set([root]);
    for (const { lists } of reached) for (const { member } of lists) if (member) reached.add(member);
    this.#nearestFirst = [...reached];
  }

  place(member: Member, serves: boolean): Placement {
    const name = this.#chosen(member, 'name') ?? { value: member.manifest.name, origin: member, field: 'name' };
    const title = this.#chosen(member, 'title')?.value ?? member.manifest.title ?? name.value;
    if (!isUsableName(name.value)) this.#error(name, `${JSON.stringify(name.value)} cannot be a name.`, NAME_CURE);

    const did = { value: member.manifest.did, origin: member, field: member.lines.has('did') ? 'did' : 'name' };
    const isNew = this.#claim('DID', did.value, member, did, 'Give one of the two manifests another name and did.');
    if (isNew) this.#claim('name', name.value.toLowerCase(), member, name, 'Give one of the entries another name.');
    return {
      name: name.value,
      title,
      mountPoint: serves && isNew ? this.#mount(member, [title, name.value, did.value]) : '',
    };
  }

  #mount(member: Member, labels: string[]): string {
    const webIndex = member.manifest.interfaces.findIndex(({ type }) => type === 'web');
    const prefix = member.manifest.interfaces[webIndex]?.prefix || '*';
    const prefixField = `interfaces[${webIndex}].prefix`;
    const [listing] = member.listings;
    const choice = this.#chosen(member, 'mountPoint') ?? {
      value: prefix === '*' ? defaultMountPoint(labels) : prefix,
      origin: listing?.parent ?? member,
      field: listing && !listing.isEngine ? `${listing.field}.mountPoint` : '',
    };
    const fault = mountPointFault(choice.value);
    if (fault) {
      this.#error(choice, ...fault);
      return '';
    }
    const value = normalizeMountPoint(choice.value);
    this.#claim(
      'mount point',
      value.toLowerCase(),
      member,
      { ...choice, value },
      'Give one of them another mountPoint.',
    );
    if (prefix !== '*' && (mountPointFault(prefix) || normalizeMountPoint(prefix) !== value)) {
      const message = `The component is built for ${prefix} but mounted at ${value}, so its links may break.`;
      this.#findings.warn(member, prefixField, message, `Mount it at ${prefix}, or set the prefix to '*'.`);
    }
    return value;
  }

  /** What `component add` was told, or else the entry nearest the root that has the field. */
  #chosen(member: Member, key: keyof Placement): Choice | undefined {
    if (member === this.#root) return key === 'mountPoint' ? { value: '/', origin: member, field: 'main' } : undefined;
    const added = key === 'title' ? undefined : member.added?.[key];
    if (added) return { value: added, origin: member, field: '' };
    const rank = (parent: Member): number => this.#nearestFirst.indexOf(parent) + 1 || this.#nearestFirst.length + 1;
    const [listing] = member.listings.filter(({ entry }) => entry[key]).sort((a, b) => rank(a.parent) - rank(b.parent));
    const value = listing?.entry[key];
    return value ? { value, origin: listing.parent, field: `${listing.field}.${key}` } : undefined;
  }

  #claim(what: string, key: string, member: Member, choice: Choice, cure: string): boolean {
    const other = this.#taken.get(`${what} ${key}`);
    if (!other) {
      this.#taken.set(`${what} ${key}`, { member, choice });
      return true;
    }
    const { file, line } = problemAt(other.choice.origin, other.choice.field, '', '');
    const label = (one: Member): string =>
      what === 'mount point' ? `"${this.#chosen(one, 'name')?.value ?? one.manifest.name}"` : one.dir;
    const message = `${label(member)} and ${label(other.member)} (${file}:${line}) have the same ${what}, ${choice.value}.`;
    this.#error(choice, message, cure);
    return false;
  }

  #error({ origin, field }: Choice, message: string, cure: string): void {
    this.#findings.error(origin, field, message, cure);
  }
}
