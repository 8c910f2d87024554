// Uploads by the stock tus client, through the gateway of a real host.
import { randomBytes } from 'node:crypto';
import { readFileSync, statSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { defaultOptions } from 'tus-js-client';
import { expect, test } from 'vitest';
import { createOwner, invite, type Visitor } from './support/accounts.ts';
import { appOf, getJson } from './support/apps.ts';
import { tempFolder } from './support/folders.ts';
import { startHost } from './support/host.ts';
import { begin, hashOf, head, idOf, offsetAt, openPatch, patch, post, tusUpload } from './support/uploads.ts';

const MB = 1_000_000;

const componentFor = (dir: string) => `
const express = require(${JSON.stringify(createRequire(import.meta.url).resolve('express'))});
const { initLocalStorageServer } = require('@blocklet/uploader-server');
const { csrf } = require('@blocklet/sdk/lib/middlewares');

const uploads = initLocalStorageServer({
  path: ${JSON.stringify(dir)},
  express,
  maxSize: ${20 * MB},
  lockDrainTimeout: 10,
  onUploadFinish: async (req, res, { id, size }) => ({ id, size }),
});
express()
  .use(express.json(), csrf())
  .get('/pid', (req, res) => res.json(process.pid))
  .use('/api', express.Router().use('/uploads', uploads.handle))
  .listen(process.env.BLOCKLET_PORT);
`;

async function start() {
  const dir = tempFolder();
  const host = await startHost(appOf({ media: { code: componentFor(dir) } }));
  return {
    host,
    endpoint: `${host.url}/media/api/uploads`,
    storedHash: (url: string) => hashOf(readFileSync(join(dir, idOf(url)))),
    receivedBytes: (url: string) => statSync(join(dir, '.uploads/pending', idOf(url), '.data')).size,
  };
}

test('a file goes up in chunks, and comes down the same', async () => {
  const { endpoint } = await start();
  const content = randomBytes(5 * MB);
  const { url, body } = await tusUpload(content, { endpoint, chunkSize: 2 * MB, metadata: { filename: 'a.zip' } });
  expect(url).toBe(`${endpoint}/${idOf(url)}`);
  expect(JSON.parse(body)).toEqual({ id: idOf(url), size: content.length });
  expect(hashOf(await (await fetch(url)).arrayBuffer())).toBe(hashOf(content));
});

test.each(['cut', 'stalled'])('an upload resumes where its connection was %s', async (fate) => {
  const { endpoint, storedHash, receivedBytes } = await start();
  const content = randomBytes(4 * MB);
  const url = await begin(endpoint, content.length);
  const first = openPatch(url, 0, { 'content-length': String(content.length) });
  first.write(content.subarray(0, MB));
  await expect.poll(() => receivedBytes(url)).toBe(MB);
  if (fate === 'cut') first.destroy();

  const sent: number[] = [];
  await tusUpload(content, { uploadUrl: url, onChunkComplete: (bytes) => void sent.push(bytes) });
  expect(sent).toEqual([3 * MB]);
  expect(storedHash(url)).toBe(hashOf(content));
});

test('an upload resumes with every acknowledged byte after its component is killed', async () => {
  const { host, endpoint, storedHash, receivedBytes } = await start();
  const pid = await getJson(`${host.url}/media/pid`);
  const content = randomBytes(6 * MB);
  const url = await begin(endpoint, content.length);
  expect((await patch(url, 0, content.subarray(0, 2 * MB))).headers.get('upload-offset')).toBe(String(2 * MB));
  openPatch(url, 2 * MB).write(content.subarray(2 * MB, 3 * MB));
  await expect.poll(() => receivedBytes(url)).toBe(3 * MB);
  process.kill(pid, 'SIGKILL');

  // With no endpoint, the client cannot start over.
  const sent: number[] = [];
  const retryDelays = Array(150).fill(200);
  await tusUpload(content, { uploadUrl: url, retryDelays, onChunkComplete: (bytes) => void sent.push(bytes) });
  expect(await getJson(`${host.url}/media/pid`)).not.toBe(pid);
  expect(sent).toEqual([3 * MB]);
  expect(storedHash(url)).toBe(hashOf(content));
});

test('a running client rides out a killed component, with its default retries', async () => {
  const { host, endpoint, storedHash } = await start();
  const pid = await getJson(`${host.url}/media/pid`);
  const content = randomBytes(4 * MB);
  const offsets: number[] = [];
  const { url } = await tusUpload(content, {
    endpoint,
    chunkSize: MB,
    retryDelays: defaultOptions.retryDelays,
    onChunkComplete(_bytes, offset) {
      if (offsets.push(offset) === 2) process.kill(pid, 'SIGKILL');
    },
  });
  expect(offsets).toEqual([MB, 2 * MB, 3 * MB, 4 * MB]);
  expect(storedHash(url)).toBe(hashOf(content));
});

test('a refusal reaches a client that is still sending', async () => {
  const { endpoint } = await start();
  const response = await patch(await begin(endpoint), 0, Buffer.alloc(21 * MB));
  expect([response.status, await response.text()]).toEqual([413, expect.stringContaining(`${20 * MB} bytes`)]);
});

test('an upload belongs to the login that began it, with no session middleware in front', async () => {
  const { host, endpoint } = await start();
  const headersOf = (visitor: Visitor) => ({ cookie: visitor.cookie, 'x-csrf-token': visitor.csrfToken });
  const [owner, member] = [headersOf(await createOwner(host)), headersOf(await invite(host))];
  expect((await post(endpoint, 2, { cookie: member.cookie })).status).toBe(403);

  const url = await begin(endpoint, 2, member);
  expect([(await head(url, owner)).status, (await head(url)).status]).toEqual([404, 401]);
  expect(await offsetAt(url, member)).toBe(0);
  expect((await tusUpload(Buffer.from('ab'), { uploadUrl: url, headers: member })).status).toBe(200);
  expect((await patch(url, 2, '', owner)).status).toBe(404);
});
