// Accounts on a real host: the printed link, the users command, and the events that components get.
import { readFileSync } from 'node:fs';
import { join as joinPath } from 'node:path';
import { expect, test } from 'vitest';
import { createOwner, invite, join, setupLink, signIn, tokenIn, Visitor, withAuth } from './support/accounts.ts';
import { appOf, statusAt } from './support/apps.ts';
import { Authenticator } from './support/authenticator.ts';
import { busComponent, shopApp } from './support/events.ts';
import { tempFolder } from './support/folders.ts';
import { blockyard, startHost } from './support/host.ts';

test('the first start prints a link for the owner, which no log file holds', async () => {
  const dir = appOf({ web: withAuth({ whoCanAccess: 'owner', ignoreUrl: '/' }) });
  const first = await startHost(dir);
  const link = setupLink(first);
  expect(link).toContain(`${first.url.replace('127.0.0.1', 'localhost')}/.well-known/service/join#token=`);
  expect(await statusAt(`${first.url}/web/`)).toBe(401);
  const owner = await createOwner(first);
  await first.stop();
  const log = readFileSync(joinPath(first.data, 'logs/host.log'), 'utf8');
  expect(log).toContain('Did you mean "ignoreUrls"?');
  expect(log).not.toContain(tokenIn(link));

  const second = await startHost(dir);
  expect(second.output()).not.toContain('#token=');
  expect(await statusAt(`${second.url}/web/`, { headers: { cookie: owner.cookie } })).toBe(200);
});

test('the built command checks a passkey', async () => {
  const host = await startHost(appOf({}, { 'index.html': '' }, { group: 'static', main: '.' }));
  const owner = new Visitor(new URL(setupLink(host)).origin);
  const person = { token: tokenIn(setupLink(host)), email: 'owner@example.com', fullName: 'Owner' };
  const key = new Authenticator();
  const creation = await owner.api('POST /api/account/new-passkey-options', person);
  await owner.enter('POST /api/account/join', { ...person, passkey: key.create(creation.body, owner.url) });
  const request = await owner.api('POST /api/account/sign-in-options');
  await owner.enter('POST /api/account/sign-in', { passkey: key.get(request.body, owner.url) });
  expect(owner.user.role).toBe('owner');
});

test('the users command acts on a running host at once', async () => {
  const host = await startHost(appOf({ web: withAuth({ whoCanAccess: 'admin' }) }));
  await createOwner(host);
  const member = await invite(host, 'member', { email: 'm@example.com', fullName: '张三' });
  const status = async () => (await member.fetch('/web/')).status;
  expect(await status()).toBe(403);
  expect((await host.cli('users', 'set-role', 'M@example.com', 'admin')).stdout).toBe(
    'm@example.com has the role admin.\n',
  );
  expect(await status()).toBe(200);
  expect((await host.cli('users', 'list', '--page-size', '1', '--page', '2')).stdout).toMatch(
    /m@example.com +admin +z\w+ .* UTC +张三\nPage 2 of 2/,
  );

  const { stdout } = await host.cli('users', 'reset', member.user.did);
  expect(await status()).toBe(401);
  await member.enter('POST /api/account/reset', { token: tokenIn(stdout), password: 'a new password' });
  expect(await status()).toBe(200);
  await host.cli('users', 'remove', 'm@example.com');
  expect(await status()).toBe(401);
  expect(await host.cli('users', 'remove', 'owner@example.com')).toMatchObject({
    code: 1,
    stderr: 'error: This is the only owner. Make someone else an owner first.\n',
  });
});

test('components get the system events, also of changes made while no host ran', async () => {
  const code = busComponent("EventBus.subscribe(({ type, data }) => note([type, data.object.role].join(' ')));");
  const app = shopApp({ listener: { code } });
  const first = await app.start();
  const owner = await createOwner(first);
  await owner.api('PATCH /api/account', { fullName: 'Renamed' });
  await invite(first, 'member', { email: 'm@example.com' });
  const live = ['blocklet.user.added owner', 'blocklet.user.profile.updated owner', 'blocklet.user.added member'];
  await app.until('listener', live);
  await first.stop();

  await first.ok('users', 'set-role', 'm@example.com', 'editor');
  await first.ok('users', 'remove', 'm@example.com');
  expect((await first.cli('users', 'reset', 'm@example.com')).stderr).toMatch(
    /^error: There is no user "m@example.com".*\n$/,
  );
  const invitation = await first.ok('users', 'invite', '--role', 'guest');
  expect(invitation).toContain(`localhost:${new URL(first.url).port}/`);

  const second = await app.start();
  await join(second.url, invitation);
  await signIn(second.url, owner.user.email);
  const later = ['permission.updated editor', 'removed ', 'added guest', 'updated owner'];
  await app.until('listener', [...live, ...later.map((line) => `blocklet.user.${line}`)]);
});

test('the users command makes no data folder', async () => {
  const { code, stderr } = await blockyard(['users', 'list'], { cwd: tempFolder() });
  expect([code, stderr]).toEqual([1, expect.stringContaining('No app has been started')]);
});
