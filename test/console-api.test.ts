import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import { get, type IncomingMessage } from 'node:http';
import { join as joinPath } from 'node:path';
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { consoleApiRoutes } from '../src/host/console/api-routes.ts';
import { MAX_STREAMS } from '../src/host/console/streams.ts';
import { createOwner, invite, join, S, Visitor } from './support/accounts.ts';
import { appOf, manifestOf, statusAt } from './support/apps.ts';
import { busComponent, shopApp } from './support/events.ts';
import { forAllTests } from './support/folders.ts';
import { spawnHost, startHost } from './support/host.ts';

const API = '/api/admin';
const TOKEN = 'a-token-that-is-long-enough-0123';
const SECRET = 'sk-very-secret-value';
const ROUTES = consoleApiRoutes(() => expect.unreachable());

const WEB = `
const server = require('node:http').createServer((req, res) => {
  const [, what, argument] = req.url.split('/');
  if (what === 'say') console.log(decodeURIComponent(argument));
  if (what === 'flood') for (let n = 0; n < argument; n++) console.log('flood', n, 'x'.repeat(1000));
  if (what === 'status') res.statusCode = Number(argument);
  res.end();
}).listen(process.env.BLOCKLET_PORT);
`;
const MAILER = busComponent(`EventBus.subscribe((event) => {
  if (event.id.startsWith('bad') && !fs.existsSync('mended')) throw new Error('No stamp');
  if (event.type === 'order.placed') note(event.id);
});`);

const call = (who: Visitor, route: string, body?: object) => who.api(route.replace(' ', ` ${API}`), body);
const read = async (who: Visitor, path: string) => (await call(who, `GET ${path}`)).body;

/** Collects server-sent events. It sends no `Accept`, as curl does not. */
async function listen(who: Visitor, path: string, headers = {}) {
  const request = get(who.url + S + API + path, { agent: false, headers: { cookie: who.cookie, ...headers } });
  onTestFinished(() => void request.destroy());
  const [response] = (await once(request, 'response')) as [IncomingMessage];
  let text = '';
  response.setEncoding('utf8').on('data', (chunk) => (text += chunk));
  return {
    response,
    closed: new Promise((resolve) => response.on('error', () => {}).on('close', resolve)),
    all: (name: string) =>
      [...text.matchAll(new RegExp(`^event: ${name}\ndata: (.*)\n\n`, 'gm'))].flatMap(([, json]) => JSON.parse(json)),
    lastId: () => [...text.matchAll(/^id: (\d+)$/gm)].at(-1)?.[1],
  };
}

describe('a running app', () => {
  const environments = [
    { name: 'API_KEY', description: 'A key', secure: true },
    { name: 'SIZE', description: 'A size', default: '1', validation: '^\\d+$' },
  ];
  const app = forAllTests(() => shopApp({ web: { code: WEB, environments }, mailer: { code: MAILER } }));
  let host: Awaited<ReturnType<typeof app.start>>;
  let owner: Visitor;
  let admin: Visitor;
  let member: Visitor;

  beforeAll(async () => {
    host = await app.start({ keep: true, env: { BLOCKYARD_METRICS_TOKEN: TOKEN, BLOCKYARD_EVENT_ATTEMPTS: '1' } });
    owner = await createOwner(host);
    [admin, member] = await Promise.all([invite(host, 'admin'), invite(host, 'member', { fullName: 'Test Member' })]);
  });
  afterAll(() => host.stop());

  test.for(ROUTES)('$method $path refuses visitors, members and scrapers', async ({ method, path }) => {
    const route = `${method} ${path.replace(/:\w+/g, 'web')}`;
    const visitor = new Visitor(host.url);
    expect(await visitor.api(route)).toMatchObject({ status: 401, body: { code: 'unauthenticated' } });
    expect((await visitor.api(route, undefined, { authorization: `Bearer ${TOKEN}` })).status).toBe(401);
    expect(await member.api(route)).toMatchObject({ status: 403, body: { code: 'forbidden' } });
    if (method !== 'GET') expect((await owner.api(route, undefined, { 'x-csrf-token': '' })).body.code).toBe('csrf');
  });

  test('the overview, the charts and the metrics count the same requests', async () => {
    for (const status of [200, 200, 200, 404, 500, 503]) await statusAt(`${host.url}/web/status/${status}`);
    await statusAt(`${host.url}/nowhere`);

    const { components, host: itself } = await read(admin, '/overview');
    const web = components.find(({ name }) => name === 'web');
    expect(web).toMatchObject({ status: 'running', restarts: 0, requests: 6, errors: 2 });
    expect(web.memoryBytes).toBeGreaterThan(10e6);

    const sum = (column: number[]) => column.reduce((a, b) => a + b, 0);
    for (const range of ['hour', 'day']) {
      const series = await read(admin, `/series?range=${range}`);
      const { requests, errors, clientErrors } = series.components.web;
      expect([requests, errors, clientErrors, series.app.requests].map(sum)).toEqual([6, 2, 1, 7]);
      expect(requests).toHaveLength(series.times.length);
      expect(series.app.memoryBytes.at(-1)).toBeGreaterThan(itself.memoryBytes + web.memoryBytes);
    }

    const text = await (
      await fetch(`${host.url}${S}/metrics`, { headers: { authorization: `Bearer ${TOKEN}` } })
    ).text();
    expect(text.split('\n')).toEqual(
      expect.arrayContaining([
        'blockyard_http_requests_total{component="web",status="2xx"} 3',
        'blockyard_http_requests_total{component="web",status="5xx"} 2',
        'blockyard_http_requests_total{component="",status="4xx"} 1',
        'blockyard_http_request_duration_seconds_bucket{component="web",le="10"} 6',
        'blockyard_component_up{component="web"} 1',
      ]),
    );
  });

  test('metrics need the token, or an admin', async () => {
    const path = `${S}/metrics`;
    expect(await statusAt(host.url + path)).toBe(401);
    expect(await statusAt(host.url + path, { headers: { authorization: `Bearer ${TOKEN}x` } })).toBe(401);
    expect((await member.fetch(path)).status).toBe(403);
    expect((await admin.fetch(path)).headers.get('content-type')).toContain('version=0.0.4');
    expect(await host.run('shop', 'process.env.BLOCKYARD_METRICS_TOKEN')).toBeUndefined();
  });

  test('a component is stopped, started and restarted, and the log says by whom', async () => {
    const act = async (action: string) =>
      (await call(admin, `POST /components/web/${action}`)).body.components.find(({ name }) => name === 'web');
    expect(await act('stop')).toMatchObject({ status: 'stopped', reason: 'the owner stopped it', memoryBytes: null });
    const { pid } = await act('start');
    expect(await act('restart')).toMatchObject({ status: 'running', pid: expect.toSatisfy((next) => next !== pid) });
    const { lines } = await read(owner, '/logs?source=blockyard&lines=1');
    expect(lines).toMatchObject([{ text: `Console: POST /components/web/restart by Test User (${admin.user.did})` }]);
  });

  test.for([
    ['POST /components/nothing/stop', undefined, 404, 'not_found'],
    ['GET /series?range=year', undefined, 400, 'invalid_input'],
    ['GET /logs?lines=1001', undefined, 400, 'invalid_input'],
    ['GET /logs/stream?source=..%2Fhost.db', undefined, 404, 'not_found'],
    ['GET /events/stream?after=soon', undefined, 400, 'invalid_input'],
    ['GET /users?page=0', undefined, 400, 'invalid_input'],
    ['PUT /settings/web/SIZE', {}, 400, 'invalid_input'],
    ['PUT /settings/web/SIZE', { value: 'large' }, 409, 'refused'],
    ['PUT /settings/web/NODE_OPTIONS', { value: '--version' }, 409, 'refused'],
    ['POST /subscribers/mailer/dead-letters/discard', { sequence: 1 }, 400, 'invalid_input'],
  ] as const)('%s with %j gets %i', async ([route, body, status, code]) => {
    expect(await call(owner, route, body)).toMatchObject({ status, body: { code, error: expect.any(String) } });
  });

  test('a setting can be changed and removed, and a secret is never shown', async () => {
    const size = async (route: string, body?: object) => (await call(admin, route, body)).body.settings[1];
    expect(await size('PUT /settings/web/SIZE', { value: '7' })).toMatchObject({ value: '7', origin: 'set' });
    expect(await size('DELETE /settings/web/SIZE')).toMatchObject({ value: '1', origin: 'default' });

    const { body } = await call(owner, 'PUT /settings/web/API_KEY', { value: SECRET });
    expect(body.settings[0]).toMatchObject({ name: 'API_KEY', value: null, secure: true, origin: 'set' });
    expect(await host.ok('config', 'get', 'web', 'API_KEY', '--reveal')).toContain(SECRET);
    await statusAt(`${host.url}/web/say/key%20${SECRET}`);
    await expect.poll(async () => JSON.stringify(await read(owner, '/logs'))).toContain('"key ');

    writeFileSync(joinPath(app.dir, 'web/blocklet.yml'), manifestOf('web'));
    await call(owner, 'POST /components/web/restart');
    const replies = JSON.stringify([await read(owner, '/settings?reveal=true'), await read(owner, '/logs')]);
    expect(replies).toContain('API_KEY');
    expect(replies).not.toContain(SECRET);
  });

  test('users are invited, found, promoted, reset and removed', async () => {
    const link = (await call(admin, 'POST /invitations', { email: 'new@example.com' })).body;
    const [open] = (await read(admin, '/invitations')).invitations;
    expect(open).toMatchObject({ role: 'member', email: 'new@example.com', invitedBy: 'Test User' });
    const { did } = (await join(host.url, link.url, { email: 'new@example.com' })).user;
    expect((await read(admin, '/invitations')).invitations).toEqual([]);
    expect(await read(admin, '/users?search=NEW&role=&pageSize=5')).toMatchObject({ total: 1, users: [{ did }] });

    expect((await call(admin, `PUT /users/${did}/role`, { role: 'admin' })).body.role).toBe('admin');
    expect((await call(admin, `PUT /users/${did}/role`, { role: 'owner' })).body.code).toBe('owners_only');
    expect((await call(admin, `POST /users/${owner.user.did}/reset`)).body.code).toBe('owners_only');
    expect((await call(admin, `POST /users/${did}/reset`)).body.url).toContain('/reset#token=');
    expect((await call(admin, `DELETE /users/${did}`)).status).toBe(200);
    expect((await call(admin, `DELETE /users/${did}`)).status).toBe(404);
  });

  test("only an owner withdraws an owner's invitation, after which its link is dead", async () => {
    const { url } = (await call(owner, 'POST /invitations', { role: 'owner' })).body;
    const [{ id }] = (await read(admin, '/invitations')).invitations;
    const look = async (token: string) => (await member.api('POST /api/account/link', { token })).status;
    expect(await look(id)).toBe(410);
    expect((await call(admin, `DELETE /invitations/${id}`)).body.code).toBe('owners_only');
    expect(await look(url.split('token=')[1])).toBe(200);
    expect((await call(owner, `DELETE /invitations/${id}`)).status).toBe(200);
    expect(await look(url.split('token=')[1])).toBe(410);
  });

  test('dead letters are listed, replayed and discarded', async () => {
    expect((await read(admin, '/events/catalogue')).events).toContainEqual(
      expect.objectContaining({ type: 'order.placed' }),
    );
    await host.place('bad1', 'bad2');
    await expect.poll(() => read(admin, '/subscribers')).toMatchObject({ subscribers: [{ name: 'mailer', dead: 2 }] });
    const { deadLetters } = await read(admin, '/subscribers/mailer/dead-letters');
    expect(deadLetters[0]).toMatchObject({ event: { id: 'bad1' }, error: expect.stringContaining('No stamp') });

    writeFileSync(joinPath(app.dir, 'mailer/mended'), '');
    const letters = 'POST /subscribers/mailer/dead-letters';
    expect((await call(admin, `${letters}/replay`, { seq: deadLetters[0].seq })).body).toEqual({ count: 1 });
    await app.until('mailer', ['bad1']);
    expect((await call(admin, `${letters}/discard`)).body).toEqual({ count: 1 });
    expect((await read(admin, '/events?source=shop&limit=1')).events).toMatchObject([{ event: { id: 'bad2' } }]);
  });

  test('the event stream goes on where a lost connection left off', async () => {
    const idsIn = (stream) => stream.all('events').map(({ event }) => event.id);
    const first = await listen(admin, '/events/stream?type=order.placed');
    await host.place('a');
    await expect.poll(() => idsIn(first)).toEqual(['a']);
    first.response.destroy();
    await host.place('b', 'c');
    const second = await listen(admin, '/events/stream?after=0', { 'last-event-id': first.lastId() });
    await expect.poll(() => idsIn(second)).toEqual(['b', 'c']);
  });

  test('the log stream gives recent lines, then new ones, each once', async () => {
    const say = (words: string[]) => Promise.all(words.map((word) => statusAt(`${host.url}/web/say/${word}`)));
    const words = Array.from({ length: 40 }, (_, index) => `w${index}`);
    const [, stream] = await Promise.all([say(words.slice(0, 20)), listen(admin, '/logs/stream?source=web')]);
    await say(words.slice(20));
    const said = () =>
      [...stream.all('recent'), ...stream.all('lines')].flatMap(({ text }) => /^w\d+/.exec(text) ?? []);
    await expect.poll(() => said().sort()).toEqual(words.sort());
  });

  test('a reader that stalls is told how many lines it missed, and holds nothing up', async () => {
    const stream = await listen(admin, '/logs/stream?source=web&lines=0');
    stream.response.pause();
    await statusAt(`${host.url}/web/flood/8000`);
    await expect.poll(async () => (await read(admin, '/logs?source=web&lines=1')).lines[0].text).toMatch(/^flood 7999/);
    stream.response.resume();
    const skipped = () => stream.all('skipped').reduce((a, b) => a + b, 0);
    await expect.poll(() => stream.all('lines').length + skipped()).toBe(8000);
    expect(skipped()).toBeGreaterThan(0);
  });

  test('streams end when their user is no longer an admin', async () => {
    const user = await invite(host, 'admin');
    const streams = await Promise.all([listen(user, '/logs/stream?lines=0'), listen(user, '/events/stream')]);
    expect(streams.map(({ response }) => response.statusCode)).toEqual([200, 200]);
    await call(owner, `PUT /users/${user.user.did}/role`, { role: 'member' });
    await Promise.all(streams.map(({ closed }) => closed));
  });
});

test('streams are limited in number, and do not delay a stop', async () => {
  const host = await startHost(appOf({}, { 'index.html': '' }, { main: '.' }), { args: ['--stop-timeout', '600'] });
  const owner = await createOwner(host);
  const paths = Array.from({ length: MAX_STREAMS }, (_, index) => (index % 2 ? '/logs/stream' : '/events/stream'));
  const streams = await Promise.all(paths.map((path) => listen(owner, path)));
  expect(await call(owner, 'GET /logs/stream')).toMatchObject({ status: 503, body: { code: 'busy' } });
  // With no token set, none is right.
  expect(await statusAt(`${host.url}${S}/metrics`, { headers: { authorization: 'Bearer undefined' } })).toBe(401);
  expect(await host.stop()).toBe(0);
  await Promise.all(streams.map(({ closed }) => closed));
});

test('a metrics token that could be guessed stops the start', async () => {
  const host = spawnHost(appOf({ web: {} }), { env: { BLOCKYARD_METRICS_TOKEN: 'secret' } });
  expect(await host.exited).toBe(1);
  expect(host.output()).toContain('BLOCKYARD_METRICS_TOKEN needs at least 24');
});
