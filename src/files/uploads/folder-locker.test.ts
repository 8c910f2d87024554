import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readdirSync, renameSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { expect, onTestFinished, test } from 'vitest';
import { tempFolder } from '../../../test/support/folders.ts';
import { FolderLocker } from './folder-locker.ts';
import { withLock } from './with-lock.ts';

const BUILT = new URL('../../../dist/files/uploads/folder-locker.js', import.meta.url);
const take = (locker: FolderLocker, id = 'a') => withLock(locker, id, async () => 'taken');

async function holderProcess(dir: string) {
  const code = `
    import { FolderLocker } from '${BUILT}';
    await new FolderLocker(process.argv[1], { beatMs: 20 }).newLock('a').lock(new AbortController().signal, () => {});
    console.log('held');
    process.stdin.resume();`;
  const child = spawn(process.execPath, ['--input-type=module', '-e', code, dir]);
  onTestFinished(() => void child.kill('SIGKILL'));
  await once(child.stdout, 'data');
  return { kill: () => child.kill('SIGKILL') && once(child, 'close') };
}

test('contenders hold the lock one at a time, and leave nothing behind', async () => {
  const dir = tempFolder();
  let count = 0;
  const increment = async () => {
    const seen = count;
    await sleep(2);
    count = seen + 1;
  };
  await Promise.all(Array.from({ length: 20 }, () => withLock(new FolderLocker(dir), 'a', increment)));
  expect([count, readdirSync(dir)]).toEqual([20, []]);
});

test('a live process keeps its lock, and only that one; a killed one loses it without a wait', async () => {
  const dir = tempFolder();
  const holder = await holderProcess(dir);
  const locker = new FolderLocker(dir, { waitMs: 100 });
  await expect(take(locker)).rejects.toMatchObject({ status_code: 423 });
  expect(await take(locker, 'b')).toBe('taken');
  await holder.kill();
  expect(await take(locker)).toBe('taken');
});

test("another machine's claim stands until its lease runs out", async () => {
  const dir = tempFolder();
  await (await holderProcess(dir)).kill();
  const [claim = ''] = readdirSync(dir);
  renameSync(join(dir, claim), join(dir, claim.replace(/\.\w+\./, '.elsewhere.')));
  await expect(take(new FolderLocker(dir, { waitMs: 100 }))).rejects.toMatchObject({ status_code: 423 });
  expect(await take(new FolderLocker(dir, { leaseMs: 100 }))).toBe('taken');
});

test('a holder that renews its claim outlasts the lease', async () => {
  const locker = new FolderLocker(tempFolder(), { beatMs: 10, leaseMs: 1000, waitMs: 1300 });
  await withLock(locker, 'a', () => expect(take(locker)).rejects.toMatchObject({ status_code: 423 }));
});

test('a holder is told when its claim has been taken away', async () => {
  const dir = tempFolder();
  await withLock(new FolderLocker(dir, { beatMs: 10 }), 'a', async (wanted) => {
    for (const claim of readdirSync(dir)) rmSync(join(dir, claim));
    await expect.poll(() => wanted.aborted).toBe(true);
  });
});

test('a holder keeps its lock through a pause of the whole process', async () => {
  const locker = new FolderLocker(tempFolder(), { beatMs: 60_000, leaseMs: 1000, waitMs: 500 });
  const holder = locker.newLock('a');
  await holder.lock(new AbortController().signal, () => {});
  onTestFinished(() => holder.unlock());
  // As when a callback converts a video synchronously.
  setTimeout(() => Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 1100), 200);
  await expect(take(locker)).rejects.toMatchObject({ status_code: 423 });
});
