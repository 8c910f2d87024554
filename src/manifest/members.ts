// Follows the `components` of every manifest from the root, and finds each folder that belongs to the app.
import { realpathSync } from 'node:fs';
import { dirname } from 'node:path';
import type { AppChanges, OfferedComponent } from './app.ts';
import { delegateOf } from './engine.ts';
import type { ComponentEntry } from './manifest.ts';
import { manifestAt } from './manifest-file.ts';
import { didOf } from './names.ts';
import { type Findings, ManifestError } from './problem.ts';
import { type ManifestFile, readManifest } from './read-manifest.ts';
import { explainAbsence, findSource, isLocal, isRequired, labelOf, namesOf } from './sources.ts';

export interface Member extends ManifestFile {
  /** Without links, so that one folder is one member however it is reached. */
  dir: string;
  /** The entries that lead here. */
  listings: Listing[];
  /** The entries of its own manifest. */
  lists: Listing[];
  /** The member that its engine names. */
  delegate?: Member;
  /** Set if `blockyard component add` brought it in. */
  added?: AppChanges['added'][number];
}

export interface Listing {
  parent: Member;
  entry: ComponentEntry;
  field: string;
  isEngine: boolean;
  /** Unset while the component is absent. */
  member?: Member;
}

export interface Members {
  root: Member;
  /** The root first. */
  members: Member[];
  offered: OfferedComponent[];
}

export function findMembers(rootPath: string, changes: AppChanges, findings: Findings): Members {
  const byDir = new Map<string, Member>();
  const unreadable = new Set<string>();
  const removed = new Set(changes.removed);
  const open = new Set<Listing>();

  function admit(read: ManifestFile): Member {
    const member: Member = { ...read, dir: folderOf(read.file), listings: [], lists: [] };
    member.lists = listingsOf(member);
    for (const listing of member.lists) open.add(listing);
    for (const warning of read.warnings) findings.warnings.push(warning);
    byDir.set(member.dir, member);
    return member;
  }

  /** The member that has this manifest, unless it is faulty or to be left out. */
  function load(file: string, leaveOut: ReadonlySet<string>): Member | undefined {
    const dir = folderOf(file);
    if (byDir.has(dir) || unreadable.has(dir)) return byDir.get(dir);
    try {
      const read = readManifest(file);
      return leaveOut.has(read.manifest.did) ? undefined : admit(read);
    } catch (error) {
      if (!(error instanceof ManifestError)) throw error;
      for (const problem of error.problems) findings.errors.push(problem);
      unreadable.add(dir);
      return undefined;
    }
  }

  /** Returns whether the listing's component was found. */
  function settle(listing: Listing): boolean {
    const { entry, parent } = listing;
    const present = isLocal(entry)
      ? undefined
      : [...byDir.values()].find((one) => one !== parent && answersTo(one, entry));
    const file = present?.file ?? findSource(entry, parent.dir, root.dir);
    if (!file) return false;
    open.delete(listing);
    listing.member = present ?? load(file, removed);
    listing.member?.listings.push(listing);
    if (listing.isEngine) parent.delegate = listing.member;
    return true;
  }

  const root = admit(readManifest(rootPath));
  for (const added of changes.added) {
    const file = manifestAt(added.dir);
    const member = file && load(file, new Set());
    if (member) member.added = added;
    // Not an error: the host has to start before the component can be removed.
    if (!file)
      findings.warn(root, '', `The added component in ${added.dir} is gone.`, 'Put its folder back, or remove it.');
  }
  // Entries with a place go first, since they may bring in what the others ask for by name.
  do {
    for (const listing of open) if (isLocal(listing.entry)) settle(listing);
  } while ([...open].some((listing) => !isLocal(listing.entry) && settle(listing)));

  const offered = new Map<string, OfferedComponent>();
  for (const { entry, parent, field } of open) {
    if (namesOf(entry).some((name) => removed.has(didOf(name)))) continue;
    const [message, cure] = explainAbsence(entry, parent.dir, root.dir);
    if (isRequired(entry)) {
      findings.error(parent, `${field}.source`, message, cure);
    } else {
      findings.warn(parent, `${field}.source`, `${message} The app runs without it.`, cure);
      const { title, description, mountPoint } = entry;
      const name = labelOf(entry);
      if (!offered.has(name)) offered.set(name, { name, title, description, mountPoint });
    }
  }
  return { root, members: [...byDir.values()], offered: [...offered.values()] };
}

function folderOf(file: string): string {
  return realpathSync.native(dirname(file));
}

function listingsOf(parent: Member): Listing[] {
  const listings = parent.manifest.components.map(
    (entry, index): Listing => ({ parent, entry, field: `components[${index}]`, isEngine: false }),
  );
  const engine = delegateOf(parent.manifest);
  if (engine)
    listings.push({ parent, entry: { source: engine.source, required: true }, field: engine.field, isEngine: true });
  return listings;
}

function answersTo({ manifest, listings, added }: Member, entry: ComponentEntry): boolean {
  const names = [manifest.name, added?.name, ...listings.map((listing) => listing.entry.name)];
  return namesOf(entry).some((name) => names.includes(name) || didOf(name) === manifest.did);
}
