// A component with the published SDK and one with ours, in one app on the real host.
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { runInNewContext } from 'node:vm';
import * as Jwt from '@arcblock/jwt';
import { fromPublicKey } from '@ocap/wallet';
import { expect, test } from 'vitest';
import { didFromName } from '../src/identity/did.ts';
import { tempFolder } from '../test/support/folders.ts';
import { startHost } from '../test/support/host.ts';
import { driverOf } from './support/drive.ts';
import { guardIn } from './support/guard.ts';

const entryFor = (name) => ({
  name,
  mountPoint: `/${name}`,
  source: { path: fileURLToPath(new URL(`components/${name}`, import.meta.url)) },
});

async function startApp() {
  const manifest = { name: 'interop', description: 'Two SDKs', components: ['published', 'ours'].map(entryFor) };
  const dir = tempFolder({
    'blocklet.yml': JSON.stringify(manifest),
    'pages/blocklet.yml': 'name: pages\ndescription: Added later\ngroup: static\nmain: .\n',
    'pages/index.html': 'pages',
  });
  const guard = guardIn(dir);
  const host = await startHost(dir, { env: guard.env });
  const health = await fetch(`${host.url}/.well-known/service/health`);
  expect(health.status, host.output()).toBe(200);

  const published = driverOf(`${host.url}/published`);
  const view = () => published('view');
  const cli = async (...words) => expect(await host.cli(...words)).toMatchObject({ code: 0 });
  // The two start side by side, so the published SDK may learn the other's port only from a push.
  await expect.poll(async () => (await view()).components.map(({ status }) => status)).toEqual([6, 6]);
  return { dir, host, cli, guard, published, view, ours: driverOf(`${host.url}/ours`) };
}

/** Runs a test against a fresh app, in which neither the host nor a component may try to leave the machine. */
function testApp(name, body) {
  test(name, async () => {
    const app = await startApp();
    await body(app);
    expect(app.guard.refused()).toEqual([]);
  });
}

const ODD_KEYS = { 10: 'ten', 9: 'nine', é: '🧱\u2028', Z: '"\\', '': null, deep: [{ b: 1.5e-7, a: [[]] }] };

// Each is a call, and what the callee must see of it.
const CALLS = [
  [{ path: '/echo' }, { method: 'POST', query: {} }],
  [{ path: '/echo/a%20b/%E6%97%A5', method: 'GET' }, { path: '/a%20b/%E6%97%A5' }],
  [{ path: '/echo', method: 'get', params: { q: 'é &=+%#?', n: 3, no: false } }, { query: { q: 'é &=+%#?', n: '3' } }],
  [{ path: '/echo?tag=a&tag=b', method: 'GET', params: { page: 2 } }, { query: { tag: ['a', 'b'], page: '2' } }],
  [
    { path: '/echo', method: 'DELETE', params: { filter: { ids: [7, 8], name: '' }, none: null, empty: [] } },
    { method: 'DELETE', query: { filter: { ids: ['7', '8'], name: '' }, none: '' } },
  ],
  [{ path: '/echo', data: ODD_KEYS }, { body: ODD_KEYS }],
  [{ path: '/echo', method: 'PUT', data: ['a', 2, null] }, { body: ['a', 2, null] }],
  [
    { path: '/echo', method: 'PATCH', params: { a: 1 }, data: { a: 2 } },
    { query: { a: '1' }, body: { a: 2 } },
  ],
];

for (const [caller, callee] of [
  ['published', 'ours'],
  ['ours', 'published'],
]) {
  testApp(`${caller} calls ${callee}, which verifies who calls`, async (app) => {
    for (const [options, seen] of CALLS) {
      const answer = await app[caller]('call', { name: callee, ...options }).catch(String);
      expect.soft(answer, JSON.stringify(options)).toMatchObject({ caller: didFromName(caller), ...seen });
    }
    // Without the times, the published SDK takes the request for an anonymous one and checks no signature.
    const now = Math.floor(Date.now() / 1000);
    const headers = {
      'x-component-did': didFromName(caller),
      'x-component-sig': `0x${'00'.repeat(64)}`,
      'x-component-sig-iat': `${now}`,
      'x-component-sig-exp': `${now + 60}`,
      'x-component-sig-version': '1',
    };
    expect((await fetch(`${app.host.url}/${callee}/echo`, { headers })).status).toBe(401);
  });
}

testApp('the published SDK sees components come, stop, start and go', async ({ cli, dir, view }) => {
  const steps = [
    [['add', join(dir, 'pages')], 'componentAdded', 'pages'],
    [['stop', 'ours'], 'componentStopped', 'ours'],
    [['start', 'ours'], 'componentStarted', 'ours'],
    [['remove', 'pages'], 'componentRemoved', 'pages'],
  ];
  for (const [words, event, name] of steps) {
    const seenCount = (await view()).events.length;
    await cli('component', ...words);
    await expect.poll(async () => (await view()).events.slice(seenCount)).toContain(`${event} ${didFromName(name)}`);
  }
  const { components } = await view();
  expect(components.map(({ name, status }) => `${name} ${status}`).sort()).toEqual(['ours 6', 'published 6']);
});

testApp('the published SDK gets a changed setting and a secret', async ({ cli, view }) => {
  expect((await view()).env.GREETING).toBe('hello');
  await cli('config', 'set', 'published', 'GREETING', 'grüß dich');
  await cli('config', 'set', 'published', 'PASSWORD', 'hunter2');
  await expect.poll(async () => (await view()).env).toMatchObject({ GREETING: 'grüß dich', PASSWORD: 'hunter2' });
  await expect.poll(async () => (await view()).blockletJs).toContain('grüß dich');
  expect((await view()).events).toContain('envUpdate');
  expect((await view()).blockletJs).not.toContain('hunter2');
});

testApp("the published SDK signs with the app's key", async ({ published, view }) => {
  const wallet = fromPublicKey(await published('publicKey', 'app'), { role: 3 });
  expect(wallet.address).toBe((await view()).env.appId);
  expect(await wallet.verify('text', await published('wallet', 'app', 'sign', 'text'))).toBe(true);
  expect(await Jwt.verify(await published('wallet', 'app', 'signJWT', { a: 1 }), wallet.publicKey)).toBe(true);
  const ethereum = fromPublicKey(await published('publicKey', 'ethereum'), 'ethereum');
  expect(await ethereum.ethVerify('text', await published('wallet', 'ethereum', 'signETH', 'text'))).toBe(true);
});

testApp('the published fallback() inlines __blocklet__.js', async ({ host, view }) => {
  await expect.poll(async () => (await view()).blockletJs).not.toBe('');
  const page = await (await fetch(`${host.url}/published/a/page`, { headers: { accept: 'text/html' } })).text();
  const window = {};
  runInNewContext(/<script>(window\.blocklet = .*?)<\/script>/s.exec(page)[1], { window });
  expect(window.blocklet).toMatchObject({ prefix: '/published/', appId: (await view()).env.appId, appUrl: host.url });
  expect(host.output()).not.toMatch(/failed/i);
});

testApp('no call from the published SDK fails while its callee restarts', async ({ cli, published }) => {
  const pids = new Set();
  const failures = [];
  let isRestarting = true;
  const callOnce = () =>
    published('call', { name: 'ours', method: 'POST', path: '/pid' }).then(
      (pid) => pids.add(pid),
      (error) => failures.push(error.message),
    );
  const keepCalling = async () => {
    while (isRestarting) await callOnce();
  };
  await callOnce();
  const callers = [keepCalling(), keepCalling()];
  try {
    await cli('component', 'restart', 'ours');
    await cli('component', 'restart', 'ours');
    await callOnce();
  } finally {
    isRestarting = false;
    await Promise.all(callers);
  }
  expect(failures).toEqual([]);
  expect(pids.size).toBe(3);
});
