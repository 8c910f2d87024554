// A folder for work in progress. It holds copies of the app's keys and data, so one that a killed run has left goes too.
import { existsSync, lstatSync, readdirSync } from 'node:fs';
import { mkdtemp } from 'node:fs/promises';
import { join } from 'node:path';
import { WORK_PREFIX } from '../host/data/data-folder.ts';
import { tryLock } from '../store/file-lock.ts';
import { removeTree } from './disk.ts';

const PREFIX = `${WORK_PREFIX}scratch-`;
const LOCK = 'lock';

/** Gives `work` a new owner-only folder in `parent`, and removes it afterwards. */
export async function withScratch<Result>(parent: string, work: (dir: string) => Promise<Result>): Promise<Result> {
  await removeAbandoned(parent);
  const dir = await mkdtemp(join(parent, PREFIX));
  try {
    const lock = tryLock(join(dir, LOCK));
    return await work(dir).finally(() => lock?.release());
  } finally {
    await removeTree(dir);
  }
}

async function removeAbandoned(parent: string): Promise<void> {
  for (const name of readdirSync(parent).filter((each) => each.startsWith(PREFIX))) {
    const dir = join(parent, name);
    const stats = lstatSync(dir, { throwIfNoEntry: false });
    if (!stats?.isDirectory() || stats.uid !== process.getuid?.()) continue;
    // One that holds no more than its lock may be about to take it.
    if (!existsSync(join(dir, LOCK)) || readdirSync(dir).length === 1) continue;
    const lock = tryLock(join(dir, LOCK));
    lock?.release();
    if (lock) await removeTree(dir);
  }
}
