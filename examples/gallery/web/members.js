// The app's members, newest first, kept up to date by the host's events.
import { existsSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { env } from 'blockyard/sdk/config';

const FILE = join(env.dataDir, 'members.json');
const KEPT = 20;

export let members = existsSync(FILE) ? JSON.parse(readFileSync(FILE, 'utf8')).members : [];

/** An event may come twice, which must change nothing. */
export function followMembers({ type, data }) {
  const { did, fullName } = data.object;
  const others = members.filter((member) => member.did !== did);
  if (type === 'blocklet.user.added') save([{ did, fullName }, ...others].slice(0, KEPT));
  if (type === 'blocklet.user.removed') save(others);
  if (type === 'blocklet.user.profile.updated') save(members.map((one) => (one.did === did ? { did, fullName } : one)));
}

/** Returning acknowledges the event, so the list is written first. */
function save(next) {
  writeFileSync(`${FILE}.new`, JSON.stringify({ version: 1, members: next }), { flush: true });
  renameSync(`${FILE}.new`, FILE);
  members = next;
}
