// The app's members, kept up to date by the host's events. On several machines, each event reaches one of several
// processes, so each member has a file, and nothing is remembered. An event may come twice, or after a later one.
import { randomUUID } from 'node:crypto';
import { existsSync, mkdirSync, readdirSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { env } from 'blockyard/sdk/config';

const FOLDER = join(env.dataDir, 'members');
const CHANGES = ['blocklet.user.added', 'blocklet.user.profile.updated'];
mkdirSync(FOLDER, { recursive: true });

export function newestMembers(count) {
  return memberFiles()
    .slice(0, count)
    .flatMap((name) => read(join(FOLDER, name)) ?? []);
}

/** Returning acknowledges the event, so the file is written first. */
export function followMembers({ type, data }) {
  const { did, fullName, createdAt, updatedAt } = data.object;
  const farewell = join(FOLDER, `${did}.removed`);
  if (type === 'blocklet.user.removed') write(farewell, {});
  else if (CHANGES.includes(type)) {
    const file = join(FOLDER, `${Date.parse(createdAt)}-${did}.json`);
    if (updatedAt >= (read(file)?.updatedAt ?? '')) write(file, { version: 1, fullName, updatedAt });
  }
  // Checked after the write, in case another process removes the member meanwhile.
  if (!existsSync(farewell)) return;
  for (const name of memberFiles()) if (name.endsWith(`-${did}.json`)) rmSync(join(FOLDER, name), { force: true });
}

/** Newest first, since a name starts with the time of joining. */
function memberFiles() {
  return readdirSync(FOLDER)
    .filter((name) => name.endsWith('.json'))
    .sort()
    .reverse();
}

function read(file) {
  try {
    return JSON.parse(readFileSync(file, 'utf8'));
  } catch (error) {
    if (error.code !== 'ENOENT') throw error;
  }
}

function write(file, value) {
  const draft = `${file}.${randomUUID()}`;
  writeFileSync(draft, JSON.stringify(value), { flush: true });
  renameSync(draft, file);
}
