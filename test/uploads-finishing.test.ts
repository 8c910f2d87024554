// What lies between an upload's last byte and "finished": cleaning, the callback, and a crash at each step.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import express from 'express';
import express4 from 'express4';
import { expect, onTestFinished, test, vi } from 'vitest';
import { initLocalStorageServer, type LocalStorageOptions } from '../src/files/index.ts';
import { initDynamicResourceMiddleware } from '../src/files/resources/dynamic-resources.ts';
import { statusAt } from './support/apps.ts';
import { tempFolder } from './support/folders.ts';
import { begin, idOf, named, offsetAt, patch, serve, tusUpload, visibleIn } from './support/uploads.ts';

const PLAIN = Buffer.from(
  'iVBORw0KGgoAAAANSUhEUgAAAAEAAAABCAYAAAAfFcSJAAAADUlEQVR42mNk+M9QDwADhgGAWjR9awAAAABJRU5ErkJggg==',
  'base64',
);
const PHOTO = withTextChunk(PLAIN, 'Location\x0048.8584 N, 2.2945 E');

function withTextChunk(png: Buffer, text: string) {
  const chunk = Buffer.from(`\0\0\0\0tEXt${text}\0\0\0\0`);
  chunk.writeUInt32BE(text.length);
  chunk.writeUInt32BE(process.getBuiltinModule('node:zlib').crc32(chunk.subarray(4, -4)), chunk.length - 4);
  return Buffer.concat([png.subarray(0, 33), chunk, png.subarray(33)]);
}

/** Kills itself at one step: `after 2` is just after the second rename of a PATCH, and so on. */
const DOOMED = `
import fs from 'node:fs';
import { createServer } from 'node:http';
import { syncBuiltinESMExports } from 'node:module';

const [path, calls, fatalStep] = process.argv.slice(1);
const reach = (step) => step === fatalStep && process.kill(process.pid, 'SIGKILL');
const { rename } = fs.promises;
let renames = 0;
fs.promises.rename = async (from, to) => {
  reach('before ' + ++renames);
  await rename(from, to);
  reach('after ' + renames);
};
syncBuiltinESMExports();

const { initLocalStorageServer } = await import('${new URL('../dist/files/index.js', import.meta.url)}');
const { handle } = initLocalStorageServer({
  path,
  onUploadFinish() {
    reach('callback');
    fs.writeFileSync(calls, '');
    return { from: 'first' };
  },
});
const server = createServer(handle).listen(0, '127.0.0.1', () => console.log(server.address().port));
`;

async function start(options: Partial<LocalStorageOptions> = {}) {
  const path = tempFolder();
  const hook = vi.fn<NonNullable<LocalStorageOptions['onUploadFinish']>>(() => ({ from: 'second' }));
  const server = initLocalStorageServer({ path, onUploadFinish: hook, ...options });
  onTestFinished(server.close);
  return { path, hook, server, endpoint: await serve(server.handle) };
}

test.each([
  ['before it notes that all has come', 'before 1', { isInSight: false, from: 'second' }],
  ['while it cleans the photo', 'before 2', { isInSight: false, from: 'second' }],
  ['when cleaning has made the file shorter', 'after 2', { isInSight: false, from: 'second' }],
  ['before the callback', 'after 3', { isInSight: true, from: 'second' }],
  ['in the callback', 'callback', { isInSight: true, from: 'second' }],
  ['before it has stored the result', 'before 4', { isInSight: true, from: 'second' }],
  ['when it has stored the result', 'after 4', { isInSight: true, from: 'first' }],
  ['before it answers', 'after 5', { isInSight: true, from: 'first' }],
])('an upload finishes after its server is killed %s', async (_name, step, { isInSight, from }) => {
  const { path, hook, server, endpoint } = await start();
  const url = await begin(endpoint, PHOTO.length, named('photo.png'));
  const calls = join(tempFolder(), 'calls');
  const child = spawn(process.execPath, ['--input-type=module', '-e', DOOMED, path, calls, step]);
  onTestFinished(() => void child.kill('SIGKILL'));
  const closed = once(child, 'close');
  const port = Number((await once(child.stdout, 'data'))[0]);
  await expect(patch(`http://127.0.0.1:${port}/${idOf(url)}`, 0, PHOTO)).rejects.toThrow();
  await closed;
  expect(existsSync(calls)).toBe(from === 'first' || step === 'before 4');
  expect(visibleIn(path).map((name) => readFileSync(join(path, name)))).toEqual(isInSight ? [PLAIN] : []);

  await server.cleanUpExpiredUploads();
  expect(visibleIn(path)).toEqual(from === 'first' ? [idOf(url)] : []);
  expect(await offsetAt(url)).toBe(from === 'first' ? PHOTO.length : PHOTO.length - 1);
  await tusUpload(PHOTO, { uploadUrl: url });
  expect(await (await patch(url, PHOTO.length)).json()).toEqual({ from });
  expect(hook).toHaveBeenCalledTimes(from === 'first' ? 0 : 1);
  expect(readFileSync(join(path, idOf(url)))).toEqual(PLAIN);
  expect(readdirSync(join(path, '.uploads/pending'))).toEqual([]);
});

test.each([
  ['is cleaned, whatever its name', {}, PHOTO, PLAIN, 'cleaned'],
  ['is left alone with cleanPhotos off', { cleanPhotos: false }, PHOTO, PHOTO, undefined],
  ['that cannot be cleaned is kept whole', {}, PHOTO.subarray(0, 50), PHOTO.subarray(0, 50), 'kept-whole'],
])('a picture %s, and the callback is told', async (_name, options, sent, stored, status) => {
  const { path, hook, endpoint } = await start(options);
  const { url } = await tusUpload(sent, { endpoint, metadata: { filename: 'notes.txt', filetype: 'text/plain' } });
  const upload = hook.mock.calls[0]?.[2];
  expect([upload?.runtime.photo?.status, upload?.size, upload?.offset]).toEqual([status, stored.length, stored.length]);
  expect(readFileSync(join(path, idOf(url)))).toEqual(stored);
});

test('file servers on the same folder show finished files and nothing else', async () => {
  const { path, endpoint } = await start();
  const finished = idOf((await tusUpload(PHOTO, { endpoint })).url);
  const partial = await begin(endpoint, PHOTO.length, { 'idempotency-key': 'key' });
  await patch(partial, 0, PHOTO.subarray(0, -1));
  const resources = initDynamicResourceMiddleware({ resourcePaths: [{ path }] });
  onTestFinished(() => resources.cleanup());

  const names = [...readdirSync(path, { recursive: true, encoding: 'utf8' }), idOf(partial), `${finished}.json`];
  for (const middleware of [resources, express.static(path), express4.static(path)]) {
    const origin = await serve(express().use(middleware));
    const statuses = await Promise.all(names.map((name) => statusAt(`${origin}/${name}`)));
    expect(names.filter((_name, index) => statuses[index] === 200)).toEqual([finished]);
  }
});
