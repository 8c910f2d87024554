// Hosts of one app are interchangeable: what is done on one holds on all.
import { once } from 'node:events';
import { request } from 'node:http';
import { createServer, type Socket } from 'node:net';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import pg from 'pg';
import { afterAll, beforeAll, beforeEach, expect, onTestFinished, test, vi } from 'vitest';
import { invite, S, type Visitor } from './support/accounts.ts';
import { appOf, getJson, manifestOf, statusAt } from './support/apps.ts';
import { openPage, PHONE, seriousViolations, sidewaysOverflow } from './support/browser.ts';
import {
  CLUSTER_NEEDS,
  type Cluster,
  type ClusterApp,
  type ClusterHost,
  hasCluster,
  openDatabaseLine,
  startCluster,
} from './support/cluster.ts';
import { forAllTests, tempFolder } from './support/folders.ts';
import { need } from './support/needs.ts';

vi.setConfig({ testTimeout: 180_000, hookTimeout: 180_000 });
const soon = <Value>(look: () => Value) => expect.poll(look, { timeout: 60_000, interval: 100 });

/** Answers once the request's body has ended. */
const WEB = `
const config = require('@blocklet/sdk/lib/config');
const session = require('@blocklet/sdk/lib/middlewares').session();
require('node:http').createServer((req, res) => session(req, res, () => {
  if (req.method === 'POST') res.flushHeaders();
  const reply = () => res.end(JSON.stringify({ pid: process.pid, role: req.user?.role, greeting: config.env.GREETING }));
  req.resume().on('end', reply);
})).listen(process.env.BLOCKLET_PORT);
`;
const dir = forAllTests(() =>
  appOf(
    { web: { code: WEB, environments: [{ name: 'GREETING', description: 'A word', default: 'Hello' }] }, side: {} },
    { 'extra/blocklet.yml': manifestOf('extra'), 'extra/index.js': WEB },
  ),
);
const EXTRA = join(dir, 'extra');
const SAME_URL = ['--url', 'http://localhost:1'];

let cluster: Cluster;
let app: ClusterApp;
let line: Awaited<ReturnType<typeof openDatabaseLine>>;
let a: ClusterHost;
/** Reaches the database through `line`. */
let b: ClusterHost;
let admin: Visitor;

beforeAll(async () => {
  if (!hasCluster) return;
  cluster = await startCluster();
  app = await cluster.createApp(dir);
  line = await openDatabaseLine(app);
  [a, b] = await Promise.all([
    app.startHost({ name: 'alpha', args: SAME_URL }),
    app.startHost({ name: 'beta', args: SAME_URL, env: line.env }),
  ]);
  admin = await invite(a, 'admin');
});
beforeEach((context) => need(context, hasCluster, CLUSTER_NEEDS));
afterAll(async () => {
  line?.close();
  await cluster?.close();
});

async function ok(host: ClusterHost, ...words: string[]) {
  const { code, stdout, stderr } = await host.cli(...words);
  expect(code, stderr).toBe(0);
  return stdout;
}

async function healthOf({ url }: ClusterHost) {
  const response = await fetch(`${url}${S}/health`);
  return { http: response.status, ...(await response.json()) };
}

/** With the cookies of this moment, whatever becomes of the visitor's. */
function roleSeenBy({ cookie }: Visitor) {
  return async ({ url }: ClusterHost) => (await getJson(`${url}/web/`, { headers: { cookie } })).role ?? 'nobody';
}

const overviewAt = async (host: ClusterHost) => (await admin.at(host).api('GET /api/admin/overview')).body;
const statesAt = async (host: ClusterHost) =>
  Object.fromEntries((await overviewAt(host)).components.map(({ name, status }) => [name, status]));
const hostsAt = async (host: ClusterHost) =>
  Object.fromEntries((await overviewAt(host)).cluster.hosts.map(({ name, state }) => [name, state]));
const greetingAt = async ({ url }: ClusterHost) => (await getJson(`${url}/web/`)).greeting;
const pidAt = async ({ url }: ClusterHost) => (await getJson(`${url}/web/`)).pid;

/** Spares the wait for a silent host to count as gone. */
async function ageRowOf(name: string) {
  const client = new pg.Client(app.env.BLOCKYARD_DATABASE_URL);
  await client.connect();
  await client.query('update hosts set seen_at = seen_at - 60000 where name = $1', [name]).finally(() => client.end());
}

async function cutOff() {
  line.cut();
  onTestFinished(async () => {
    line.mend();
    await soon(() => healthOf(b)).toEqual({ http: 200, status: 'ok' });
  });
  await soon(() => healthOf(b)).toEqual({ http: 200, status: 'degraded', outages: ['postgres'] });
}

test('a login works on every host at once, and its role and its end reach them', async () => {
  const user = await invite(a);
  const roleAt = roleSeenBy(user);
  expect([await roleAt(a), await roleAt(b)]).toEqual(['member', 'member']);

  await ok(a, 'users', 'set-role', user.user.email, 'admin');
  await soon(() => roleAt(b)).toBe('admin');
  const stream = await user.at(b).fetch(`${S}/api/admin/logs/stream`);
  const chunks: Uint8Array[] = [];
  const ended = stream.body?.pipeTo(new WritableStream({ write: (chunk) => void chunks.push(chunk) }));
  await soon(() => String(Buffer.concat(chunks))).toContain('"beta"');

  expect((await user.at(a).api('POST /api/account/sign-out', {})).status).toBe(200);
  await soon(() => roleAt(b)).toBe('nobody');
  await ended;
});

test('a setting reaches the running components of every host', async () => {
  await ok(b, 'config', 'set', 'web', 'GREETING', 'Moin');
  await soon(() => greetingAt(a)).toBe('Moin');
  await ok(a, 'config', 'unset', 'web', 'GREETING');
  await soon(() => greetingAt(b)).toBe('Hello');
});

test('components are stopped, started, restarted, added and removed on every host', async () => {
  await ok(a, 'component', 'stop', 'side');
  await soon(() => statesAt(b)).toEqual({ web: 'running', side: 'stopped' });
  await ok(b, 'component', 'start', 'side');
  await soon(() => statesAt(a)).toEqual({ web: 'running', side: 'running' });

  const before = await pidAt(b);
  await ok(a, 'component', 'restart', 'web');
  await soon(() => pidAt(b)).not.toBe(before);

  await ok(a, 'component', 'add', EXTRA, '--mount', '/extra');
  await soon(() => statusAt(`${b.url}/extra/`)).toBe(200);
  await ok(b, 'component', 'remove', 'extra');
  await soon(() => statesAt(a)).toEqual({ web: 'running', side: 'running' });
});

test('a host that was cut off serves meanwhile, and then catches up', async () => {
  const users = [await invite(a), await invite(a), await invite(a)];
  const [leaver, removed, promoted] = users;
  const probes = users.map(roleSeenBy);
  const rolesAtB = () => Promise.all(probes.map((roleAt) => roleAt(b)));
  await ok(a, 'component', 'add', EXTRA, '--mount', '/extra');
  await soon(() => statusAt(`${b.url}/extra/`)).toBe(200);
  expect(await rolesAtB()).toEqual(['member', 'member', 'member']);

  await cutOff();
  await leaver.api('POST /api/account/sign-out', {});
  await ok(a, 'users', 'remove', removed.user.email);
  await ok(a, 'users', 'set-role', promoted.user.email, 'admin');
  await ok(a, 'config', 'set', 'web', 'GREETING', 'Servus');
  await ok(a, 'component', 'stop', 'side');
  await ok(a, 'component', 'remove', 'extra');
  await ok(a, 'component', 'add', EXTRA, '--mount', '/moved');
  expect([await rolesAtB(), await greetingAt(b)]).toEqual([['member', 'member', 'member'], 'Hello']);
  expect(await ok(b, 'status')).toContain('This host cannot reach PostgreSQL.');
  expect(await b.cli('component', 'stop', 'web')).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('PostgreSQL'),
  });

  line.mend();
  await soon(rolesAtB).toEqual(['nobody', 'nobody', 'admin']);
  await soon(() => greetingAt(b)).toBe('Servus');
  await soon(() => statusAt(`${b.url}/moved/`)).toBe(200);
  await soon(() => statesAt(b)).toEqual({ web: 'running', side: 'stopped', extra: 'running' });

  await cutOff();
  await ok(a, 'component', 'restart', 'extra');
  await ok(a, 'component', 'remove', 'extra');
  await ok(a, 'component', 'start', 'side');
  line.mend();
  await soon(async () => (await b.status()).components.map(({ status }) => status)).toEqual(['running', 'running']);
  expect(b.output()).not.toContain('as another host has');
});

test('a later host leaves a stopped component stopped; at SIGTERM it turns health, drains and leaves', async () => {
  await ok(a, 'component', 'stop', 'side');
  onTestFinished(async () => void (await ok(a, 'component', 'start', 'side')));
  const args = [...SAME_URL, '--stop-delay', '8', '--stop-timeout', '120'];
  const c = await app.startHost({ name: 'gamma', args });
  expect(await statesAt(c)).toEqual({ web: 'running', side: 'stopped' });
  expect(await healthOf(c)).toEqual({ http: 200, status: 'ok' });
  const underWay = request(`${c.url}/web/`, { method: 'POST' });
  underWay.write('begun');
  const [response] = await once(underWay, 'response');

  const exited = c.stop('SIGTERM');
  await soon(() => healthOf(c)).toMatchObject({ http: 503, code: 'stopping' });
  expect(await statusAt(`${c.url}/web/`)).toBe(200);
  await soon(() => hostsAt(a)).toMatchObject({ gamma: 'draining' });
  await soon(() => statusAt(`${c.url}/web/`).catch(() => 'closed')).toBe('closed');
  underWay.end('ended');
  expect(JSON.parse(await text(response))).toHaveProperty('pid');
  expect(await exited).toBe(0);
  await soon(() => hostsAt(a)).toEqual({ alpha: 'healthy', beta: 'healthy' });
});

test('status and the console list the hosts, and tell of one that does not share the folder or has died', async (context) => {
  const c = await app.startHost({ name: 'apart', args: [...SAME_URL, '--shared-data', tempFolder()] });
  onTestFinished(async () => void (await c.stop('SIGKILL')));
  await soon(() => a.output()).toContain('The host apart does not share');
  const table = await ok(a, 'status');
  expect(table).toMatch(/^alpha +healthy .* this host\s*$/m);
  expect(table).toMatch(/^beta +healthy .* ago\s*$/m);
  expect(table).toMatch(/^apart +healthy .* does not share this host's data folder\s*$/m);

  const page = await openPage(context, PHONE);
  await page.context().addCookies([...admin.cookies].map(([name, value]) => ({ name, value, url: a.url })));
  await page.goto(`${a.url}${S}/admin`);
  await page.getByText("alpha does not share the components' data with apart.").waitFor();
  const row = (hasText: string) => page.getByRole('table', { name: 'Hosts' }).getByRole('row').filter({ hasText });
  expect(await row('alpha').innerText()).toMatch(/Answering you.*Healthy/s);
  expect([await seriousViolations(page), await sidewaysOverflow(page)]).toEqual([[], 0]);

  await c.stop('SIGKILL');
  await ageRowOf('apart');
  await row('apart').getByText('Gone').waitFor();

  // With the right folder, it takes the place of its earlier self.
  const again = await app.startHost({ name: 'apart', args: SAME_URL });
  onTestFinished(async () => void (await again.stop()));
  await soon(async () => (await overviewAt(a)).cluster.hosts).toMatchObject(
    ['alpha', 'apart', 'beta'].map((name) => ({ name, state: 'healthy', sharesData: true })),
  );
});

test('health stays 200 while PostgreSQL and NATS are away, and a host can still be stopped', async () => {
  await Promise.all([cluster.postgres.kill(), cluster.nats.kill()]);
  await soon(() => healthOf(a)).toEqual({ http: 200, status: 'degraded', outages: ['postgres', 'nats'] });
  expect(await statusAt(`${a.url}/web/`)).toBe(200);

  // As a frozen NATS does, this takes connections and says nothing.
  const held: Socket[] = [];
  const silent = createServer((socket) => held.push(socket.on('error', () => {})));
  silent.listen(Number(new URL(cluster.nats.url).port), '127.0.0.1');
  await soon(() => held.length).toBeGreaterThan(1);
  expect(await b.stop('SIGTERM')).toBe(0);
  silent.close();
  for (const socket of held) socket.destroy();

  await Promise.all([cluster.postgres.start(), cluster.nats.start()]);
  await soon(() => healthOf(a)).toEqual({ http: 200, status: 'ok' });
});
