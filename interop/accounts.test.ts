// The host's logins and system events, in a component that has the published SDK.
import { symlinkSync } from 'node:fs';
import { join as joinPath } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import { expect, onTestFinished, test } from 'vitest';
import { createOwner, invite, join, signIn, withAuth } from '../test/support/accounts.ts';
import { appOf, getJson, statusAt } from '../test/support/apps.ts';
import { startHost } from '../test/support/host.ts';
import { guardIn } from './support/guard.ts';

const CODE = `
const { csrf, session } = require('@blocklet/sdk/lib/middlewares');
const events = [];
require('@blocklet/sdk/lib/service/eventbus').subscribe((event) => events.push(event));
require('express')()
  .use(require('cookie-parser')())
  .get('/sdk', (req, res) => res.json(require.resolve('@blocklet/sdk/lib/middlewares')))
  .get('/events', (req, res) => res.json(events))
  .use('/me', csrf(), session({ strictMode: true }), (req, res) => res.json(req.user ?? null))
  .listen(process.env.BLOCKLET_PORT);
`;

async function startApp(env = {}) {
  const dir = appOf({ web: { code: CODE } }, {}, withAuth({ allowSignUp: true }));
  symlinkSync(fileURLToPath(new URL('node_modules', import.meta.url)), joinPath(dir, 'web/node_modules'));
  const guard = guardIn(dir);
  const host = await startHost(dir, { env: { ...guard.env, ...env } });
  onTestFinished(() => expect(guard.refused()).toEqual([]));
  expect(await getJson(`${host.url}/web/sdk`), host.output()).toContain('interop/node_modules');
  return host;
}

test('session() accepts a login until the host ends it', async () => {
  const host = await startApp();
  const member = await invite(host, 'member', { fullName: '张三' });
  const { did } = member.user;
  const { cookie, token } = member;
  const me = `${host.url}/web/me`;
  const ways = [
    [me, { headers: { cookie } }],
    [me, { headers: { authorization: `Bearer ${token}` } }],
    [`${me}?access_token=${token}`],
  ];
  const user = { did, role: 'member', fullName: '张三', provider: 'email', emailVerified: false, method: 'loginToken' };
  for (const way of ways) expect(await getJson(...way)).toMatchObject(user);
  const refresh = { authorization: `Bearer ${member.cookies.get('login_refresh')}` };
  expect(await getJson(me, { headers: refresh })).toBeNull();

  await host.cli('users', 'set-role', did, 'editor');
  expect(await getJson(...ways[0])).toMatchObject({ did, role: 'editor' });
  for (const way of ways.slice(1)) expect(await statusAt(...way)).toBe(401);
  await member.api('POST /api/account/sign-out');
  expect(await getJson(...ways[0])).toBeNull();
});

test('csrf() passes a tab that has not seen a renewal, and no other login', async () => {
  const host = await startApp({ BLOCKYARD_LOGIN_TOKEN_SECONDS: '6' });
  const owner = await createOwner(host);
  const other = await signIn(host.url, owner.user.email);
  const before = { cookie: owner.cookie, 'x-csrf-token': owner.csrfToken };
  const post = (headers) => owner.fetch('/web/me', { method: 'POST', headers });
  await sleep(6000);
  for (const headers of [before, { 'x-csrf-token': before['x-csrf-token'] }, {}]) {
    expect(await (await post(headers)).json()).toMatchObject({ role: 'owner' });
  }
  expect(owner.cookie).not.toBe(before.cookie);
  expect((await post({ 'x-csrf-token': other.csrfToken })).status).toBe(403);
  expect((await post({ cookie: owner.cookie.replace(/x-csrf-token=[^;]+; /, ''), 'x-csrf-token': '' })).status).toBe(
    403,
  );
});

test('each of two quick sign-ups arrives as blocklet.user.added', async () => {
  const host = await startApp();
  const events = () => getJson(`${host.url}/web/events`);
  const owner = await createOwner(host);
  // The published SDK misses what comes before it has joined its topic, and does not tell when it has.
  await expect.poll(() => signIn(host.url, owner.user.email).then(events)).not.toEqual([]);

  const guests = await Promise.all([join(host.url, undefined), join(host.url, undefined)]);
  const { appId } = await getJson(`${host.url}/__blocklet__.js?type=json`);
  const added = async () =>
    (await events()).filter(({ type, object_id }) => type === 'blocklet.user.added' && object_id !== owner.user.did);
  await expect.poll(added).toHaveLength(2);
  for (const { user } of guests) {
    expect(await added()).toContainEqual(
      expect.objectContaining({ source: appId, data: { type: 'application/json', object: user } }),
    );
  }
});
