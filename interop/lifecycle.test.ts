import { once } from 'node:events';
import { connect, createServer } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import fc from 'fast-check';
import { describe, test } from 'vitest';
import { listen } from '../src/http/listen.ts';
import { didFromName } from '../src/identity/did.ts';
import { openApp, serve } from './support/published-process.ts';

/** Longer than the SDK's debounce, so that a push still on its way has had its effect. */
const SETTLE_MS = 3500;

const rows = (entries) => entries.map(({ name, status, port }) => `${name} ${status} ${port}`).sort();
const event = (name, component) => `component${name} ${didFromName(component)}`;

async function expectAgreement({ expect }, app, published) {
  const seen = async () => rows((await published('view')).components);
  await expect.poll(seen).toEqual(rows(app.currentState().entries));
  await sleep(SETTLE_MS);
  expect(await seen()).toEqual(rows(app.currentState().entries));
}

/** Launches the component, and waits until it has joined and nothing is on its way to it. */
async function launchJoined({ expect }, app) {
  const published = await app.launch();
  app.start('published', 3999);
  await expect.poll(async () => (await published('view')).events).toContain(event('Started', 'published'));
  await app.service.release(0);
  return published;
}

// `a` and `b` are stopped at first, and `up` runs on port 4000. Steps are half a second apart.
const SEQUENCES = [
  ['two quick starts', 'start a 4001, start b 4002', [event('Started', 'a'), event('Started', 'b')]],
  ['stop, start', 'stop up, start up 4001', [event('Stopped', 'up'), event('Started', 'up')]],
  ['start, stop, start', 'start a 4001, stop a, start a 4002', [event('Started', 'a')]],
  ['quick removals', 'remove a, remove b, remove up', ['a', 'b', 'up'].map((name) => event('Removed', name))],
  ['add, start', 'add c, start c 4001', [event('Added', 'c'), event('Started', 'c')]],
  ['a removal undone', 'remove up, add up', [event('Removed', 'up'), event('Added', 'up')]],
  ['a restart', 'start up 4001', [event('Updated', 'up'), event('Started', 'up')]],
];

describe.concurrent('the published SDK ends with the right list, status and port', () => {
  test.for(SEQUENCES)('after %s', async ([, steps, expectedEvents], context) => {
    const app = await openApp(context, ['a', 'b', 'up']);
    app.start('up', 4000);
    const published = await launchJoined(context, app);
    const earlierCount = (await published('view')).events.length;
    for (const [action, name, port] of steps.split(', ').map((step) => step.split(' '))) {
      app[action](name, Number(port));
      await sleep(500);
    }
    await expectAgreement(context, app, published);
    const events = (await published('view')).events.slice(earlierCount);
    context.expect(events).toEqual(context.expect.arrayContaining(expectedEvents));
  });

  test('after random changes, while it is often too busy to read', async (context) => {
    const app = await openApp(context);
    const published = await launchJoined(context, app);
    const actions = fc.constantFrom('start', 'start', 'stop', 'remove', 'block');
    const steps = fc.sample(fc.tuple(actions, fc.constantFrom(...'abcdef'), fc.nat(600)), 50);
    for (const [index, [action, name, pause]] of steps.entries()) {
      if (action === 'block') await published('block', pause * 2);
      else app[action](name, 4000 + index);
      await sleep(pause);
    }
    await expectAgreement(context, app, published);
  });

  test('when it joins late, and when it has lost its connection', async (context) => {
    const app = await openApp(context, ['a', 'b', 'c']);
    const relay = await openRelay(context, app.service.port);
    const published = await app.launch({ ABT_NODE_SERVICE_PORT: relay.port });
    app.remove('a');
    app.start('b', 4000);
    app.start('new', 4001);
    app.configure('published', { GREETING: 'late' });
    relay.open();
    await expectAgreement(context, app, published);
    context.expect((await published('view')).env.GREETING).toBe('late');

    relay.cut();
    app.remove('c');
    app.stop('b');
    relay.open();
    await expectAgreement(context, app, published);
  });
});

test.concurrent('settings, preferences and the app env arrive, and so does their removal', async (context) => {
  const app = await openApp(context);
  const published = await launchJoined(context, app);
  const env = async () => (await published('view')).env;
  app.configure('published', { OLD: '1', GREETING: 'grüß "dich" 🧱' });
  app.setEnv({ appName: 'Renamed', languages: [{ code: 'zh' }] });
  await context.expect.poll(env).toMatchObject({ OLD: '1', appName: 'Renamed', languages: [{ code: 'zh' }] });
  app.configure('published', { GREETING: 'grüß "dich" 🧱', 'prefs.sizes': '[1,2]' });
  await context.expect.poll(env).toMatchObject({ GREETING: 'grüß "dich" 🧱', preferences: { sizes: [1, 2] } });
  context.expect(await env()).not.toHaveProperty('OLD');
});

test.concurrent('once a port is released, even a busy process calls the new one', async (context) => {
  const app = await openApp(context, ['callee']);
  const [oldPort, newPort] = await Promise.all(['old', 'new'].map((text) => serve(context, (_, res) => res.end(text))));
  app.start('callee', oldPort);
  const published = await launchJoined(context, app);
  const call = () => published('call', { name: 'callee', path: '/' });
  context.expect(await call()).toBe('old');

  await published('block', 2000);
  app.start('callee', newPort);
  await app.service.release(oldPort);
  context.expect(await call()).toBe('new');

  app.stop('callee');
  await expectAgreement(context, app, published);
  await context.expect(call()).rejects.toThrow('not running');
});

/** Stands between the SDK and the service port, and lets nothing through until it is opened. */
async function openRelay(context, target) {
  const clients = new Set();
  let isOpen = false;
  const server = createServer((client) => {
    if (!isOpen) return client.destroy();
    const upstream = connect(target, '127.0.0.1');
    clients.add(client);
    client.pipe(upstream).pipe(client);
    client.on('error', () => {}).on('close', () => upstream.destroy());
    upstream.on('error', () => client.destroy());
  });
  const cut = () => {
    isOpen = false;
    for (const client of clients) client.destroy();
  };
  context.onTestFinished(() => {
    cut();
    return once(server.close(), 'close');
  });
  const open = () => {
    isOpen = true;
  };
  return { port: await listen(server, 0, '127.0.0.1'), open, cut };
}
