import { once } from 'node:events';
import { IncomingMessage } from 'node:http';
import cookieParser from 'cookie-parser';
import express from 'express';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { WebSocket, WebSocketServer } from 'ws';
import { signIn, withAuth } from '../../../../test/support/accounts.ts';
import { passMinutes, startAccounts } from '../../../../test/support/accounts-gateway.ts';
import { tempFolder } from '../../../../test/support/folders.ts';
import { component, httpMock, keys } from '../../../../test/support/gateway.ts';
import { signLoginToken, verifyLoginToken } from '../../../protocol/login-token.ts';
import { csrf } from '../../../sdk/middlewares/csrf.ts';
import { session } from '../../../sdk/middlewares/session.ts';
import { verifyResponse } from '../../../sdk/security.ts';
import { Identifier } from '../../gateway/identify.ts';

const DAY = 24 * 60;

/** An app whose component uses the SDK's `csrf()` and `session()`, and a member of it. */
async function start() {
  vi.stubEnv('BLOCKLET_SESSION_SECRET', keys.sessionSecret).stubEnv('BLOCKLET_APP_ASK', keys.access.key.hex);
  onTestFinished(() => void vi.unstubAllEnvs());
  const held = [];
  const server = express().set('query parser', 'extended').use(cookieParser(), csrf(), session());
  server.get('/held', (_req, res) => void held.push(res));
  server.get('/stream', (_req, res) => res.flushHeaders());
  server.use((req, res) => {
    res.set({ 'cache-control': 'public, max-age=60, s-maxage=600', 'cdn-cache-control': 'max-age=600' });
    res.json({ role: req.user?.role, seen: decodeURIComponent(req.url) + req.rawHeaders });
  });
  const mock = await httpMock(server);
  new WebSocketServer({ server: mock.server }).on('connection', (socket, req) => socket.send(req.url + req.rawHeaders));
  const components = [component('b', '/b', { port: mock.port })];
  const app = await startAccounts({ components });
  const ask = async (headers, query = '') => (await app.gateway.send(`/b/${query}`, { headers })).json();
  return { app, ask, held, components, member: await app.add() };
}

const roleOf = async (visitor, init?) => (await (await visitor.fetch('/b/', init)).json()).role;

function waysToSend(token) {
  const escaped = token.replaceAll('.', '%2E');
  return [
    [{ cookie: `login_token=${token}` }],
    [{ cookie: `a=1;login_token = "${escaped}"; login_token=${token}` }],
    [{ authorization: `bEARER ${token}` }],
    [{}, `?a=1&access_token=${token}`],
    [{}, `?%61ccess%5ftoken=${escaped}`],
    [{}, `?[access_token]=${token}`],
  ];
}

describe('a token', () => {
  it.each([
    ['sign-out', ({ member }) => member.api('POST /api/account/sign-out')],
    ['removal', ({ app, member }) => app.users.removeUser({ user: member.user.did })],
    ['a reset', ({ app, member }) => app.users.resetUser({ user: member.user.did })],
    ['a change of role', ({ app, member }) => app.users.setUserRole({ user: member.user.did, role: 'guest' })],
  ])('reaches no component after %s, however it is sent', async (_name, end) => {
    const context = await start();
    const { token } = context.member;
    const signature = token.split('.')[2];
    for (const way of waysToSend(token)) expect((await context.ask(...way)).seen).toContain(signature);
    await end(context);
    const hidden = [
      [{ authorization: ['Bearer other', `Bearer ${token}`] }],
      [{ cookie: `login_token=a; login_token=${token}` }],
    ];
    for (const way of [...waysToSend(token), ...hidden]) {
      const { role, seen } = await context.ask(...way);
      expect([role, seen.includes(signature), seen.includes('x-user-did')]).toEqual([undefined, false, false]);
    }
  });

  it('costs no promise once its login is known, live or not', async () => {
    const { app, member } = await start();
    const identifier = new Identifier(keys, app.logins);
    const req = Object.assign(new IncomingMessage(), { headers: { cookie: member.cookie } });
    expect(identifier.identify(new IncomingMessage(), '?a=%20')).not.toBeInstanceOf(Promise);
    await identifier.identify(req, '');
    expect(identifier.identify(req, '').caller.role).toBe('member');
    await member.api('POST /api/account/sign-out');
    await identifier.identify(req, '');
    expect(identifier.identify(req, '')).toEqual(
      expect.objectContaining({ query: '', cookie: expect.not.stringContaining('login_') }),
    );
  });

  it('that a component signed counts for components, but not for the host', async () => {
    const { app, ask, member } = await start();
    const authorization = `Bearer ${signLoginToken({ did: member.user.did, role: 'owner' }, keys.sessionSecret, 60)}`;
    expect((await ask({ authorization })).role).toBe('owner');
    expect((await app.visitor().api('GET /api/account', undefined, { authorization })).status).toBe(401);
  });
});

describe('a browser', () => {
  it('has its new role at its next request', async () => {
    const { app, member } = await start();
    await app.users.setUserRole({ user: member.user.did, role: 'admin' });
    expect(await roleOf(member, { method: 'POST' })).toBe('admin');
    expect(verifyLoginToken(member.token, keys.sessionSecret).role).toBe('admin');
  });

  it('gets one new token for all its requests, in replies that no shared cache keeps', async () => {
    const { member } = await start();
    const before = await member.fetch('/b/');
    expect([before.headers.getSetCookie(), before.headers.get('cache-control')]).toEqual([
      [],
      'public, max-age=60, s-maxage=600',
    ]);
    expect((await before.json()).seen).not.toContain('login_refresh');
    passMinutes(60);
    const replies = await Promise.all(Array.from({ length: 8 }, () => member.fetch('/b/', { method: 'POST' })));
    for (const reply of replies) {
      expect((await reply.json()).role).toBe('member');
      expect(reply.headers.getSetCookie()[0]).toContain(`login_token=${member.token};`);
      expect([reply.headers.get('cache-control'), reply.headers.get('cdn-cache-control')]).toEqual([
        'private, max-age=60',
        null,
      ]);
    }
    expect((await member.fetch('/b/')).headers.getSetCookie()).toEqual([]);
  });

  it("may POST with any mix of its login's old and new tokens, but with no other login's", async () => {
    const { app, member } = await start();
    const other = await signIn(app.url, member.user.email);
    const jars = [];
    for (const _ of [1, 2, 3]) {
      jars.push({ cookie: member.cookie, csrf: member.csrfToken });
      passMinutes(20);
      await member.fetch('/b/');
    }
    expect(new Set(jars.map(({ csrf }) => csrf)).size).toBe(3);
    const post = async (cookie, csrf) =>
      (await app.gateway.send('/b/', { method: 'POST', headers: { cookie, 'x-csrf-token': csrf } })).status;
    for (const { cookie } of [...jars, member]) {
      for (const { csrf } of jars) expect(await post(cookie, csrf)).toBe(200);
      expect([await post(cookie, other.csrfToken), await post(cookie, '')]).toEqual([403, 403]);
    }
  });

  it('has a damaged CSRF cookie mended', async () => {
    const { member } = await start();
    member.cookies.set('x-csrf-token', '%zz');
    await member.fetch('/b/');
    expect(await roleOf(member, { method: 'POST' })).toBe('member');
  });

  it('is not signed in again by a slow reply', async () => {
    const { member, held } = await start();
    passMinutes(20);
    const slow = member.fetch('/b/held');
    await expect.poll(() => held.length).toBe(1);
    await member.api('POST /api/account/sign-out');
    held[0].end();
    await slow;
    expect(member.cookie).toBe('');
  });

  it("is renewed only with its own login's refresh token", async () => {
    const { app, ask, member } = await start();
    const other = await app.add();
    passMinutes(16);
    for (const refresh of ['', other.cookies.get('login_refresh')]) {
      expect((await ask({ cookie: `login_token=${member.token}; login_refresh=${refresh}` })).role).toBeUndefined();
    }
    expect(await roleOf(member)).toBe('member');
  });

  it('stays signed in for a week unused, and for 30 days at most', async () => {
    const { app, member } = await start();
    const idle = await signIn(app.url, member.user.email);
    const roles = [];
    for (const week of [1, 2, 3, 4, 5]) {
      passMinutes(6.5 * DAY);
      roles.push(await roleOf(member));
      if (week === 2) expect(await roleOf(idle)).toBeUndefined();
    }
    expect(roles).toEqual(['member', 'member', 'member', 'member', undefined]);
  });

  it('signs out alone, or everywhere', async () => {
    const { app, member } = await start();
    const [second, third] = [await signIn(app.url, member.user.email), await signIn(app.url, member.user.email)];
    await member.api('POST /api/account/sign-out');
    expect(await roleOf(third)).toBe('member');
    await second.api('POST /api/account/sign-out', { everywhere: true });
    expect(await roleOf(third)).toBeUndefined();
  });
});

it('cuts WebSockets and event streams with their login, and keeps its token from the next handshake', async () => {
  const { app, member } = await start();
  const { cookie, token, user } = member;
  const open = async (query = '') => {
    const socket = new WebSocket(`ws://127.0.0.1:${app.gateway.port}/b/${query}`, { headers: { cookie } });
    return { socket, closed: once(socket, 'close'), seen: String(await once(socket, 'message')) };
  };
  const first = await open();
  expect(first.seen).toContain(token);
  const stream = (await member.fetch('/b/stream', { headers: { accept: 'text/event-stream' } }))
    .text()
    .catch(() => 'cut');
  await member.api('PATCH /api/account', { fullName: 'Still Here' });
  first.socket.ping();
  await once(first.socket, 'pong');

  await app.users.removeUser({ user: user.did });
  await first.closed;
  expect(await stream).toBe('cut');
  expect((await open(`?access_token=${token}`)).seen).not.toMatch(/eyJ|x-user/);
});

it('works on a second host of the same store, which can be told to forget', async () => {
  const { app, member, components } = await start();
  const second = await startAccounts({ location: app.location, components });
  const askBoth = () =>
    Promise.all([app, second].map(({ gateway }) => gateway.send('/b/', { headers: { cookie: member.cookie } })));
  await askBoth();
  passMinutes(20);
  const [here, there] = (await askBoth()).map(({ headers }) => headers['set-cookie'][0].split(';')[0]);
  expect(here).toBe(there);
  await app.users.removeUser({ user: member.user.did });
  second.logins.forget(member.user.did);
  expect((await askBoth()).map((reply) => reply.json().role)).toEqual([undefined, undefined]);
});

it('answers the session routes, signed by the app', async () => {
  const { app, ask, member } = await start();
  const { body } = await member.api('POST /api/did/session', {}, { 'x-csrf-token': '' });
  expect(body).toMatchObject({
    provider: 'email',
    user: { ...member.user, permissions: [], passports: [{ role: 'member' }] },
  });
  expect(verifyResponse(body, { appPk: keys.app.key.publicKey.hex })).toBe(true);
  expect((await app.visitor().api('GET /api/did/session')).status).toBe(401);

  passMinutes(60);
  const refreshToken = member.cookies.get('login_refresh');
  const refresh = (token) =>
    app.visitor().api('POST /api/did/refreshSession', {}, { authorization: `Bearer ${token}` });
  const next = (await refresh(refreshToken)).body;
  expect((await ask({ authorization: `Bearer ${next.nextToken}` })).role).toBe('member');
  expect((await ask({ authorization: `Bearer ${member.token}` })).role).toBeUndefined();
  expect((await member.api('POST /api/did/refreshSession')).status).toBe(401);
  for (const wrong of [next.nextToken, refreshToken.replace(/\..*/, `.${'a'.repeat(43)}`)])
    expect((await refresh(wrong)).status).toBe(401);
  await member.api('POST /api/account/sign-out');
  expect((await refresh(next.nextRefreshToken)).status).toBe(401);
});

it('keeps the cookies of a static site current, and its closed files from shared caches', async () => {
  const runtime = { kind: 'static', root: tempFolder({ 'index.html': 'closed', 'open/index.html': 'open' }) } as const;
  const manifest = withAuth({ whoCanAccess: 'invited', ignoreUrls: ['/open/**'] });
  const app = await startAccounts({ components: [component('b', '/b', { runtime, manifest })] });
  const member = await app.add();
  const cacheOf = async (path) => (await member.fetch(path)).headers.get('cache-control');
  expect([await cacheOf('/b/'), await cacheOf('/b/open/')]).toEqual(['private, no-cache', 'no-cache']);
  // More renewals than a CSRF token outlives.
  for (let renewal = 0; renewal < 30; renewal++) {
    passMinutes(11);
    expect(await cacheOf(renewal % 2 ? '/b/open' : '/b/open/')).toBe('private, no-cache');
  }
  expect((await member.api('POST /api/account/sign-out')).status).toBe(200);
});
