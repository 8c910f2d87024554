import type { Listing, Member } from './members.ts';
import type { Findings } from './problem.ts';

/** Puts each member after those that it lists. An entry with `required: false` gives way if it would close a cycle. */
export function startOrder(members: Member[], findings: Findings): Member[] {
  const before = new Map(members.map((member) => [member, member.lists.filter(isBinding)]));
  for (const listing of members.flatMap(({ lists }) => lists)) {
    const { member, parent } = listing;
    if (member && !isBinding(listing) && !reaches(member, parent, before)) before.get(parent)?.push(listing);
  }

  const ordered = new Set<Member>();
  function visit(current: Member, chain: Member[]): void {
    if (ordered.has(current)) return;
    for (const { member, field } of before.get(current) ?? []) {
      if (!member) continue;
      if (!chain.includes(member)) {
        visit(member, [...chain, member]);
        continue;
      }
      const cycle = [...chain.slice(chain.indexOf(member)), member].map(({ manifest }) => manifest.name).join(' -> ');
      const cure = 'Remove one of these entries, or mark it "required: false".';
      findings.error(current, field, `The components form a cycle: ${cycle}.`, cure);
    }
    ordered.add(current);
  }
  for (const member of members) visit(member, [member]);
  return [...ordered];
}

function isBinding({ entry }: Listing): boolean {
  return entry.required !== false;
}

function reaches(from: Member, to: Member, before: Map<Member, Listing[]>): boolean {
  const reached = new Set([from]);
  for (const current of reached) for (const { member } of before.get(current) ?? []) if (member) reached.add(member);
  return reached.has(to);
}
