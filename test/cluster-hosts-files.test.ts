// Two hosts of one app on one shared folder: uploads, their clean-up, ETags, and the gallery.
import { randomBytes } from 'node:crypto';
import { existsSync, readdirSync, readFileSync, statSync, utimesSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { afterAll, beforeAll, beforeEach, describe, expect, onTestFinished, test, vi } from 'vitest';
import { invite, S, type Visitor } from './support/accounts.ts';
import { appOf, getJson, statusAt } from './support/apps.ts';
import {
  CLUSTER_NEEDS,
  type Cluster,
  type ClusterApp,
  type ClusterHost,
  hasCluster,
  startCluster,
} from './support/cluster.ts';
import { forAllTests } from './support/folders.ts';
import { need } from './support/needs.ts';
import { jpeg } from './support/photos/pictures.ts';
import { BYTES, begin, hashOf, idOf, named, offsetAt, openPatch, patch, TUS } from './support/uploads.ts';

vi.setConfig({ testTimeout: 180_000, hookTimeout: 180_000 });
const soon = <Value>(look: () => Value) => expect.poll(look, { timeout: 60_000, interval: 100 });

const GALLERY = fileURLToPath(new URL('../examples/gallery', import.meta.url));
const SAME_URL = { args: ['--url', 'http://localhost:1'] };
const MB = 1024 * 1024;

/** Notes each run of the callback. One that is asked to hang never succeeds. */
const STORE = `
const { appendFileSync } = require('node:fs');
const { dataDir } = require('@blocklet/sdk/lib/config').env;
const uploads = require('@blocklet/uploader-server').initLocalStorageServer({
  path: dataDir + '/uploads',
  async onUploadFinish(req, res, { id }) {
    appendFileSync(dataDir + '/' + id + '.runs', req.headers['x-hang'] ? 'hung ' : 'done ');
    await new Promise((resolve) => req.headers['x-hang'] || setTimeout(resolve, 200));
    return { pid: process.pid };
  },
});
uploads.close();
require('node:http').createServer(async (req, res) => {
  if (req.url === '/clean-up') res.end(String(await uploads.cleanUpExpiredUploads()));
  else uploads.handle(req, res);
}).listen(process.env.BLOCKLET_PORT);
`;

let cluster: Cluster;
beforeAll(async () => {
  if (hasCluster) cluster = await startCluster();
});
beforeEach((context) => need(context, hasCluster, CLUSTER_NEEDS));
afterAll(() => cluster?.close());

describe('uploads', () => {
  const dir = forAllTests(() => appOf({ store: { code: STORE } }));
  let app: ClusterApp;
  let a: ClusterHost;
  let b: ClusterHost;
  let dataDir: string;

  beforeAll(async () => {
    if (!hasCluster) return;
    app = await cluster.createApp(dir);
    [a, b] = await app.startHosts(2, SAME_URL);
    dataDir = (await b.statusOf('store')).dataDir;
  });
  afterAll(() => app?.killHosts());

  const at = (host: ClusterHost, id = '') => `${host.url}/store/${id}`;
  const create = async (size: number) => idOf(await begin(at(a), size));
  const pending = (id = '') => join(dataDir, 'uploads/.uploads/pending', id);
  const runsOf = (id: string) =>
    existsSync(join(dataDir, `${id}.runs`)) ? readFileSync(join(dataDir, `${id}.runs`), 'utf8') : '';

  async function stall(id: string, bytes: Buffer) {
    openPatch(at(a, id), 0).write(bytes);
    await soon(() => statSync(join(pending(id), '.data')).size).toBe(bytes.length);
  }

  test('one that has stalled on one host resumes on the other, and both serve it with the same ETag', async () => {
    const bytes = randomBytes(MB);
    const id = await create(MB);
    await stall(id, bytes.subarray(0, 1000));
    expect(await offsetAt(at(b, id))).toBe(1000);
    expect((await patch(at(b, id), 1000, bytes.subarray(1000))).status).toBe(200);

    const served = await fetch(at(a, id));
    expect(hashOf(await served.arrayBuffer())).toBe(hashOf(bytes));
    expect(await statusAt(at(b, id), { headers: { 'if-none-match': String(served.headers.get('etag')) } })).toBe(304);
  });

  test('last bytes that come to both hosts at once finish it once, with one result', async () => {
    const id = await create(4);
    await patch(at(a, id), 0, 'abc');
    const replies = await Promise.all([a, b, a, b].map((host) => patch(at(host, id), 3, 'd')));
    expect(replies.map(({ status }) => status)).toEqual([200, 200, 200, 200]);
    expect(new Set(await Promise.all(replies.map((reply) => reply.text()))).size).toBe(1);
    expect([runsOf(id), await (await fetch(at(b, id))).text()]).toEqual(['done ', 'abcd']);
  });

  test('both hosts clean up at once: each expired upload goes once, and a live one stays', async () => {
    const [live, ...expired] = await Promise.all(Array.from({ length: 21 }, () => create(4)));
    for (const id of expired) utimesSync(join(pending(id), '.data'), 0, 0);
    const [first, second] = await Promise.all([a, b].map((host) => getJson(at(host, 'clean-up'))));
    expect([first + second, readdirSync(pending())]).toEqual([20, [live]]);
    expect(a.output() + b.output()).not.toContain('Cannot clean up');
    expect((await patch(at(b, live), 0, 'abcd')).status).toBe(200);
  });

  test('a host that is killed in the middle of a request or of the callback frees its locks', async () => {
    const [receiving, finishing] = [await create(4), await create(4)];
    await stall(receiving, Buffer.from('ab'));
    openPatch(at(a, finishing), 0, { 'x-hang': 'yes' }).end('abcd');
    await soon(() => runsOf(finishing)).toBe('hung ');
    const waiting = offsetAt(at(b, finishing));
    const locks = () => readdirSync(join(dataDir, 'uploads/.uploads/locks'));
    await soon(() => locks().some((name) => name.endsWith('-wanted'))).toBe(true);

    await a.stop('SIGKILL');
    expect([await offsetAt(at(b, receiving)), await waiting]).toEqual([2, 3]);
    await patch(at(b, receiving), 2, 'cd');
    await patch(at(b, finishing), 3, 'd');
    expect([runsOf(receiving), runsOf(finishing)]).toEqual(['done ', 'hung done ']);
    for (const id of [receiving, finishing]) expect(await (await fetch(at(b, id))).text()).toBe('abcd');
  });
});

test('two replicas of the gallery show the same photos, credit and members', async () => {
  const app = await cluster.createApp(GALLERY);
  onTestFinished(app.killHosts);
  const hosts = await app.startHosts(2, SAME_URL);
  const [a, b] = hosts;
  const onBoth = <Value>(look: (host: ClusterHost) => Promise<Value>) => Promise.all(hosts.map(look));
  const twice = <Value>(value: Value) => [value, value];
  const newest = () => onBoth(async ({ url }) => (await getJson(`${url}/api/people`)).newest);
  const uploaded = () => onBoth(async ({ url }) => (await getJson(`${url}/api/photos`)).photos.filter(({ id }) => id));
  const creditOf = (visitor: Visitor) =>
    onBoth(async (host) => (await (await visitor.at(host).fetch('/library/api/credit')).json()).remaining);

  const ada = await invite(a, 'member', { fullName: 'Ada' });
  const bo = await invite(b, 'member', { fullName: 'Bo' });
  await soon(newest).toEqual(twice(['Bo', 'Ada']));
  await ada.at(b).api('PATCH /api/account', { fullName: 'Ada L.' });
  await a.cli('users', 'remove', bo.user.email);
  await soon(newest).toEqual(twice(['Ada L.']));

  const [credit] = await creditOf(ada);
  const photo = await jpeg();
  // With the same key, the second photo gets the id of the first.
  async function upload(name: string) {
    const declared = { 'upload-length': String(photo.length), 'idempotency-key': 'k', ...named(name) };
    const created = await ada.fetch('/library/uploads', { method: 'POST', headers: { ...TUS, ...declared } });
    const send = (host: ClusterHost, start: number, end?: number) =>
      ada.at(host).fetch(String(created.headers.get('location')), {
        method: 'PATCH',
        headers: { ...BYTES, 'upload-offset': String(start) },
        body: photo.subarray(start, end),
      });
    await send(a, 0, 100);
    return (await send(b, 100)).json();
  }
  const first = await upload('Roofs.jpg');
  expect(await uploaded()).toEqual(twice([first]));
  expect((await ada.at(b).fetch(`/library/api/photos/${first.id}`, { method: 'DELETE' })).status).toBe(204);
  const second = await upload('Roofs.jpg');
  expect([second.id, second.addedAt === first.addedAt]).toEqual([first.id, false]);
  expect([await uploaded(), await creditOf(ada)]).toEqual([twice([second]), twice(credit - 2)]);

  for (const path of ['/', second.url, '/__blocklet__.js', `${S}/static/console.js`]) {
    const etags = await onBoth(async ({ url }) => {
      const { headers } = await fetch(url + path, { method: 'HEAD', headers: { accept: 'text/html' } });
      return headers.get('etag');
    });
    expect([path, ...etags]).toEqual([path, expect.stringContaining('"'), etags[0]]);
  }
});
