import { opendir, rm, stat } from 'node:fs/promises';
import { join } from 'node:path';
import { logger } from '../../sdk/logger.ts';
import { exists, unlessAbsent } from './disk.ts';
import { readPublished } from './published-sidecar.ts';
import type { Settings } from './settings.ts';
import { isUploadId } from './upload-id.ts';
import { withLock } from './with-lock.ts';

const DEAD_CLAIM_MS = 24 * 60 * 60 * 1000;

/** Removes expired uploads, whose number it gives, and what crashes have left. Safe to run in many processes at once. */
export async function cleanUp(settings: Settings): Promise<number> {
  const { folder, locker } = settings;

  // Loading an unfinished upload of the published package moves it among ours.
  await forEachName(folder.root, async (name) => {
    const id = name.replace(/\.json$/, '');
    if (id === name || !isUploadId(id) || (await readPublished(folder.publicPath(id)))?.state !== 'receiving') return;
    await withLock(locker, id, () => folder.load(id));
  });

  let removed = 0;
  await forEachName(folder.pending, async (id) => {
    if (!isUploadId(id)) return;
    // Asking for the lock would interrupt an upload that is under way.
    const isInSight = !(await exists(folder.dataPath(id)));
    if (!isInSight && !hasExpired(settings, await folder.lastActive(id))) return;
    if (await withLock(locker, id, () => removeIfExpired(settings, id))) removed++;
  });

  // The record of a file that the app has moved away stays for a while, so that its result can be had again.
  await forEachName(folder.finished, async (name) => {
    const id = /^\.(.+)\.json$/s.exec(name)?.[1];
    if (!isUploadId(id) || (await exists(folder.publicPath(id)))) return;
    const record = join(folder.finished, name);
    if (hasExpired(settings, await modifiedAt(record))) await rm(record, { force: true });
  });

  await forEachName(folder.locks, async (name) => {
    const claim = join(folder.locks, name);
    if (Date.now() - Number(await modifiedAt(claim)) > DEAD_CLAIM_MS) await rm(claim, { force: true });
  });
  return removed;
}

async function removeIfExpired(settings: Settings, id: string): Promise<boolean> {
  const { folder } = settings;
  const record = await folder.load(id);
  const isUnfinished = record !== undefined && record.state !== 'finished';
  if (isUnfinished && !hasExpired(settings, await folder.lastActive(id))) return false;
  if (record?.state === 'received') logger.warn(`Removing upload ${id}: onUploadFinish has never succeeded for it.`);
  await folder.removePending(id);
  return isUnfinished;
}

function hasExpired({ expiredUploadTime }: Settings, since: number | undefined): boolean {
  return expiredUploadTime > 0 && since !== undefined && Date.now() - since > expiredUploadTime;
}

async function modifiedAt(path: string): Promise<number | undefined> {
  return (await unlessAbsent(stat(path)))?.mtimeMs;
}

/** One entry at a time, so that a large folder costs no memory, and a damaged entry stops nothing. */
async function forEachName(dir: string, visit: (name: string) => Promise<void>): Promise<void> {
  for await (const { name } of (await unlessAbsent(opendir(dir))) ?? []) {
    await visit(name).catch((error) => logger.warn(`Cannot clean up ${join(dir, name)}:`, error));
  }
}
