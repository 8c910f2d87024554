// Delivery through a real host is tested in test/events*.test.ts.
import { execFile } from 'node:child_process';
import { connect, createServer } from 'node:net';
import { promisify } from 'node:util';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { setVariables } from '../../../test/support/sdk.ts';
import { openServiceApp } from '../../../test/support/service-app.ts';
import { listen } from '../../http/listen.ts';
import { didFromName } from '../../identity/did.ts';
import { createEvent } from '../../protocol/event.ts';

/** As a new process would have it. */
async function loadSdk(variables = {}) {
  vi.resetModules();
  setVariables(variables);
  const warnings = [];
  const note = (line) => warnings.push(line);
  (await import('../logger.ts')).setLogger({ debug() {}, info() {}, warn: note, error: note });
  const sdk = await import('./eventbus.ts');
  const subscribe = (handler) => {
    onTestFinished(() => sdk.unsubscribe(handler));
    return sdk.subscribe(handler);
  };
  return { ...sdk, subscribe, warnings };
}

describe('with no host', () => {
  test('publish says so, and subscribing keeps no process alive', async () => {
    const code = `const EventBus = require('blockyard/sdk/service/eventbus');
      EventBus.subscribe(() => {}).then(() => EventBus.publish('a.b')).catch((error) => console.log(error.code, error.message));`;
    const { stdout } = await promisify(execFile)(process.execPath, ['-e', code]);
    expect(stdout).toMatch(/^no_host .*blockyard start.*mockEventBus/);
  });

  test('a mock records what is published, and runs the handlers', async () => {
    const { mockEventBus, publish, publishAll, subscribe } = await loadSdk();
    const bus = mockEventBus();
    await subscribe(({ data }) => publish('mail.sent', { data: { object: { to: data.object.email.trim() } } }));
    await bus.deliver('blocklet.user.added', { data: { object: { email: 'a@example.com' } } });
    await publishAll([{ type: 'mail.queued', id: '1', time: new Date(0) }]);
    expect(bus.published).toMatchObject([
      {
        type: 'mail.sent',
        id: expect.stringMatching(/^[\da-f]{8}-[\da-f]{4}-7[\da-f]{3}-[89ab][\da-f]{3}-[\da-f]{12}$/),
        data: { object: { to: 'a@example.com' } },
      },
      { type: 'mail.queued', id: '1', time: '1970-01-01T00:00:00.000Z' },
    ]);
    await expect(bus.deliver('blocklet.user.added')).rejects.toThrow(TypeError);
    bus.restore();
    await expect(publish('mail.sent')).rejects.toMatchObject({ code: 'no_host' });
  });

  test("a handler does not see another's changes, and one given twice runs once", async () => {
    const { mockEventBus, subscribe } = await loadSdk();
    const seen = [];
    const count = ({ data }) => seen.push(data.object.n++);
    await Promise.all([subscribe(count), subscribe(count), subscribe((event) => count(event))]);
    await mockEventBus().deliver('a.b', { data: { object: { n: 1 } } });
    expect(seen).toEqual([1, 1]);
    expect(() => subscribe('a.b')).toThrow('one function');
  });

  test.for([
    [undefined, {}, 'type of an event'],
    ['a.b', 'text', 'must be an object'],
    ['a.b', { id: 7 }, '"id"'],
    ['a.b', { id: 'x'.repeat(257) }, '256 characters'],
    ['a.b', { time: 1_700_000_000_000 }, 'ISO 8601'],
    ['a.b', { time: '2025-13-01' }, 'ISO 8601'],
    ['a.b', { time: new Date(Number.NaN) }, 'ISO 8601'],
    ['a.b', { data: [1] }, 'data.object'],
    ['a.b', { data: new Map() }, 'data.object'],
    ['a.b', { title: 'Hello' }, 'no field "title"'],
    ['a.b', { data: { object: 1n } }, 'BigInt'],
  ])('%s with %o is refused', async ([type, event, reason]) => {
    const { mockEventBus, publishAll, publish } = await loadSdk();
    const bus = mockEventBus();
    await expect(publish(type, event)).rejects.toMatchObject({
      code: 'invalid_event',
      message: expect.stringContaining(reason),
    });
    await expect(publishAll([{ type: 'a.b' }, { type, ...Object(event) }])).rejects.toThrow();
    expect(bus.published).toEqual([]);
  });
});

describe('over a connection that fails', () => {
  /** The component `shop`, with a relay between it and the service port. */
  async function setUp(context, variables = {}) {
    const app = await openServiceApp(context, ['shop']);
    app.start('shop', 1);
    const sockets = new Set();
    const line = { mode: 'open', cut: () => sockets.forEach((socket) => void socket.destroy()) };
    const relay = createServer((client) => {
      if (line.mode === 'refuse') return client.destroy();
      const server = connect(app.service.port, '127.0.0.1');
      for (const socket of [client, server]) sockets.add(socket.on('error', () => {}));
      client.pipe(server).on('data', (data) => {
        if (line.mode === 'open') client.write(data);
        if (line.mode !== 'lose one reply') return;
        line.mode = 'open';
        line.cut();
      });
      server.on('close', () => client.end());
    });
    onTestFinished(() => void relay.close(line.cut()));
    const did = didFromName('shop');
    const sdk = await loadSdk({
      ABT_NODE_SERVICE_PORT: String(await listen(relay, 0, '127.0.0.1')),
      BLOCKLET_COMPONENT_DID: did,
      BLOCKLET_COMPONENT_API_KEY: app.keys.apiKeyOf(did),
      ...variables,
    });
    const stored = async () =>
      (await (await app.events.log())?.list({ limit: 100 }))?.map(({ json }) => JSON.parse(json)) ?? [];
    return { ...sdk, app, line, stored };
  }

  test('a publisher rides out a lost reply and a gap, and each event is stored once, in order', async (context) => {
    const { publish, line, stored } = await setUp(context);
    line.mode = 'lose one reply';
    const first = await publish('shop.done');
    line.mode = 'refuse';
    line.cut();
    const later = [publish('shop.done')];
    await new Promise((resolve) => setTimeout(resolve, 100));
    later.push(publish('shop.done'));
    line.mode = 'open';
    expect([first, ...(await Promise.all(later))]).toEqual(await stored());
  });

  test.for(['refuse', 'silent'])('it gets an error when the host stays away (%s)', async (mode, context) => {
    const limits = { BLOCKYARD_EVENT_PUBLISH_TIMEOUT_MS: '200', BLOCKYARD_EVENT_QUEUE_BYTES: '600' };
    const { publish, line } = await setUp(context, limits);
    line.mode = mode;
    const codeOf = () => publish('shop.done').catch(({ code }) => code);
    expect(await Promise.all([codeOf(), codeOf(), codeOf()])).toEqual(['unavailable', 'unavailable', 'queue_full']);
    line.mode = 'open';
    await expect.poll(codeOf).toMatchObject({ type: 'shop.done' });
  });

  test('the queue counts bytes, and frees as many', async (context) => {
    const { publish } = await setUp(context, { BLOCKYARD_EVENT_QUEUE_BYTES: '5000' });
    const event = { data: { object: '日'.repeat(1000) } };
    const outcome = () =>
      publish('shop.done', event).then(
        ({ type }) => type,
        ({ code }) => code,
      );
    expect(await Promise.all([outcome(), outcome()])).toEqual(['shop.done', 'queue_full']);
    expect(await Promise.all([outcome(), outcome()])).toEqual(['shop.done', 'queue_full']);
  });

  test('a batch of several megabytes is stored in order', async (context) => {
    const { publishAll, stored } = await setUp(context);
    const events = Array.from({ length: 40 }, (_, index) => ({
      type: 'shop.done',
      data: { object: '日'.repeat(index * 2000) },
    }));
    expect(await publishAll(events)).toEqual(await stored());
  });

  test('a subscriber connects again, and never runs two events at once', async (context) => {
    const { app, line, subscribe } = await setUp(context);
    const steps = [];
    await subscribe(async ({ id }) => {
      if (steps.push(`${id} begins`) === 1) line.cut();
      await new Promise((resolve) => setTimeout(resolve, 100));
      steps.push(`${id} ends`);
    });
    await app.events.publishAll(['a', 'b'].map((id) => createEvent('blocklet.user.added', app.keys.app.did, { id })));
    await expect.poll(() => steps.join()).toBe('a begins,a ends,a begins,a ends,b begins,b ends');
  });

  test('a wrong key can neither publish nor subscribe', async (context) => {
    const { publish, subscribe, warnings, stored } = await setUp(context, { BLOCKLET_COMPONENT_API_KEY: 'wrong' });
    await expect(publish('shop.done')).rejects.toMatchObject({ code: 'unauthorized' });
    await subscribe(() => {});
    expect([warnings, await stored()]).toEqual([[expect.stringContaining('401')], []]);
  });
});
