import { execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readdirSync, truncateSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { expect, onTestFinished, test } from 'vitest';
import { embeddedFolder, treeOf } from './support/data-folders.ts';
import { tempFolder } from './support/folders.ts';
import { BIN, blockyard, startHost } from './support/host.ts';
import { lastingPort } from './support/ports.ts';
import { GALLERY, stockGallery } from './support/stocked-gallery.ts';

const MB = 1024 * 1024;

/** Its one file is sparse, so it costs nothing to make. */
async function folderWithFileOf(bytes: number) {
  const folder = await embeddedFolder({ large: '' });
  truncateSync(join(folder.appData, 'large'), bytes);
  return folder;
}

test('a running gallery survives backup and restore', { timeout: 240_000 }, async () => {
  const host = await startHost(GALLERY, { data: tempFolder() });
  const expectSameGallery = await stockGallery(host);
  const [file, data] = [join(tempFolder(), 'gallery.tar'), join(tempFolder(), 'data')];

  const taken = await host.cli('backup', file);
  expect(taken).toMatchObject({ code: 0, stdout: expect.stringContaining(`Wrote ${file}`) });
  expect(taken.stderr).toMatch(/^Looking through the data\nCopying databases \(.+B\)\n/);
  const refused = await host.cli('restore', file, '--force');
  expect(refused).toMatchObject({ code: 1, stderr: expect.stringContaining(`process ${host.pid}`) });
  await host.stop();

  const restored = await blockyard(['restore', file, '--app', GALLERY, '--data', data]);
  expect(restored.stdout).toContain(`blockyard start ${GALLERY} --data ${data}`);
  await expectSameGallery(await startHost(GALLERY, { data }));
});

test('an interrupted backup leaves no archive, and the next one clears up after a killed one', async () => {
  const [large, dir] = [await folderWithFileOf(4000 * MB), tempFolder()];
  async function interrupt(signal: NodeJS.Signals) {
    const child = spawn(process.execPath, [BIN, 'backup', dir, '--data', large.root]);
    onTestFinished(() => void child.kill('SIGKILL'));
    child.stderr.on('data', (text) => String(text).includes('Writing the backup') && child.kill(signal));
    return (await once(child, 'close'))[0];
  }

  expect([await interrupt('SIGINT'), readdirSync(dir)]).toEqual([1, []]);
  await interrupt('SIGKILL');
  expect(readdirSync(dir)).toEqual([expect.stringMatching(/^\.blockyard-work-/)]);
  await blockyard(['backup', join(dir, 'next.tar'), '--data', (await embeddedFolder()).root]);
  expect(readdirSync(dir)).toEqual(['next.tar']);
});

test('a backup or a restore that cannot write all leaves nothing behind', async () => {
  const [folder, dir] = [await folderWithFileOf(8 * MB), tempFolder()];
  const file = join(dir, 'app.tar');
  // A limit on the size of files fails a write in the middle, as a full disk does.
  const limited = (...args: string[]) =>
    promisify(execFile)('sh', ['-c', 'ulimit -f 4000; exec "$@"', 'sh', process.execPath, BIN, ...args]);
  const failure = { code: 1, stderr: expect.stringMatching(/error: .*file too large.*\n$/) };

  await expect(limited('backup', file, '--data', folder.root)).rejects.toMatchObject(failure);
  expect(readdirSync(dir)).toEqual([]);
  await blockyard(['backup', file, '--data', folder.root]);
  const before = treeOf(folder.root);
  await expect(limited('restore', file, '--force', '--data', folder.root)).rejects.toMatchObject(failure);
  expect(treeOf(folder.root)).toEqual(before);
});

test('neither command holds a file in memory', { timeout: 120_000 }, async () => {
  const [folder, dir] = [await folderWithFileOf(400 * MB), tempFolder()];
  const report = join(dir, 'report.cjs');
  writeFileSync(report, "process.on('exit', () => console.log('peak', process.resourceUsage().maxRSS));");
  for (const [command, data] of [
    ['backup', folder.root],
    ['restore', join(dir, 'data')],
  ] as const) {
    const env = { NODE_OPTIONS: `--require ${report}` };
    const { code, stdout } = await blockyard([command, join(dir, 'app.tar'), '--data', data], { env });
    expect(code).toBe(0);
    expect(Number(/peak (\d+)/.exec(stdout)?.[1]) * 1024).toBeLessThan(300 * MB);
  }
});

test('in a cluster, both commands say what to use instead', async () => {
  const [folder, file] = [await embeddedFolder(), join(tempFolder(), 'app.tar')];
  const address = `127.0.0.1:${await lastingPort()}`;
  const env = {
    BLOCKYARD_DATABASE_URL: `postgres://${address}/app`,
    BLOCKYARD_NATS_URL: `nats://${address}`,
    BLOCKYARD_SECRET: 'sixteen characters',
  };
  const marked = tempFolder({ 'cluster.json': '{}' });
  for (const [command, advice] of [
    ['backup', 'pg_dump'],
    ['restore', 'pg_restore'],
  ] as const) {
    const refusal = { code: 1, stderr: expect.stringContaining(advice) };
    expect(await blockyard([command, file, '--force', '--data', folder.root], { env })).toMatchObject(refusal);
    expect(await blockyard([command, file, '--force', '--data', marked])).toMatchObject(refusal);
  }
  expect(existsSync(file)).toBe(false);
});
