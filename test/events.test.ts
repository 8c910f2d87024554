import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { didFromName } from '../src/identity/did.ts';
import { getJson, manifestOf, statusAt } from './support/apps.ts';
import { busComponent, declaring, NOTE_IDS, numbered, shopApp } from './support/events.ts';
import { BIN, blockyard } from './support/host.ts';
import { need } from './support/needs.ts';

const QUICK_RETRIES = { BLOCKYARD_EVENT_ATTEMPTS: '3', BLOCKYARD_EVENT_RETRY_MS: '100' };

test('an event reaches every other component once, whichever way it imports the SDK', async () => {
  const app = shopApp(
    {
      mail: { code: busComponent('EventBus.subscribe((event) => note(JSON.stringify(event)));') },
      stock: { main: 'stock.mjs', interfaces: [{ type: 'service', name: 'none' }] },
    },
    {
      'stock/stock.mjs': `import { appendFileSync } from 'node:fs';
        import { subscribe } from 'blockyard/sdk/service/eventbus';
        await subscribe(({ id }) => appendFileSync('notes.txt', id + '\\n'));`,
    },
  );
  const host = await app.start();
  await host.run('shop', NOTE_IDS);
  const input = {
    id: '123',
    time: '2025-01-31T09:30:00.000Z',
    source: 'zForged',
    data: { object: { message: '你好 🧱' }, object_id: '7' },
  };
  const returned = await host.run('shop', `EventBus.publish('order.placed', ${JSON.stringify(input)})`);
  await host.place('123', 'last');

  await app.until('stock', ['123', 'last']);
  await expect.poll(() => app.notesOf('mail').length).toBe(2);
  expect(JSON.parse(app.notesOf('mail')[0])).toEqual(returned);
  expect(returned).toEqual({
    ...input,
    type: 'order.placed',
    source: didFromName('shop'),
    spec_version: '1.0.0',
    object_type: '',
    object_id: '7',
    data: { type: 'application/json', ...input.data },
  });
  await expect.poll(async () => (await host.events('subscribers')).map(({ waiting }) => waiting)).toEqual([0, 0, 0]);
  expect(app.notesOf('shop')).toEqual([]);
});

test('a refused event names the cure, and takes none of those beside it along', async () => {
  const app = shopApp({ mail: { code: busComponent(NOTE_IDS) } });
  const host = await app.start({ env: { BLOCKYARD_EVENT_MAX_BYTES: '2000' } });
  const outcomes = await host.run(
    'shop',
    `Promise.all([
      ['order.placed', { id: 'a' }],
      ['order.lost', {}],
      ['order.placed', { id: 'b' }],
      ['order.placed', { data: { object: JSON.parse('['.repeat(70) + ']'.repeat(70)) } }],
      ['order.placed', { data: { object: '日'.repeat(700) } }],
      ['blocklet.user.added', {}],
      ['order.placed', { id: 'c' }],
    ].map((args) => EventBus.publish(...args).then(({ id }) => id, (error) => error.code + ': ' + error.message)))`,
  );
  expect(outcomes).toEqual([
    'a',
    expect.stringMatching(/^undeclared_event: shop cannot publish order\.lost.*blocklet\.yml.*order\.placed/),
    'b',
    expect.stringMatching(/^json_too_deep: .*64 levels/),
    expect.stringMatching(/^event_too_large: .*limit of 2000.*BLOCKYARD_EVENT_MAX_BYTES/),
    expect.stringMatching(/^undeclared_event: .*system events/),
    'c',
  ]);
  await app.until('mail', ['a', 'b', 'c']);
});

test('a failing event is retried while later ones flow, then outlasts a restart as a dead letter', async () => {
  const code = busComponent(`
    EventBus.subscribe(async ({ id }) => {
      note(id);
      if (id.startsWith('bad') && !fs.existsSync('mended')) throw new Error('no \\x1b[31mstamps');
    });
    EventBus.subscribe(({ id }) => fs.appendFileSync('../shop/notes.txt', id + '\\n'));`);
  const app = shopApp({ mail: { code } });
  const first = await app.start({ env: QUICK_RETRIES });
  await first.place('bad', 'good');
  await app.until('mail', ['bad', 'good', 'bad', 'bad']);
  // The handler that succeeded is spared the retries.
  expect(app.notesOf('shop')).toEqual(['bad', 'good']);
  await first.place('bad 2', 'bad 3');
  await expect.poll(() => first.events('subscribers')).toMatchObject([{ name: 'mail', waiting: 0, dead: 3 }]);
  expect(first.output()).toContain('mail: event 1 is now a dead letter');
  await first.stop();

  writeFileSync(join(app.dir, 'mail/mended'), '');
  const host = await app.start();
  expect(await host.events('dead', '-n', '1')).toMatchObject([
    { component: 'mail', seq: 1, attempts: 3, sourceName: 'shop', event: { id: 'bad' } },
  ]);
  expect(await host.ok('events', 'dead', 'mail')).toMatch(/mail +1 +order\.placed +3 .*Error: no {2}\[31mstamps/);
  expect((await host.cli('events', 'replay', 'mail', '2')).stderr).toContain('mail has no dead letter 2');
  expect((await host.cli('events', 'discard', 'mail')).stderr).toContain('Say what to discard');
  expect(await host.ok('events', 'discard', 'mail', '3')).toBe('Discarded 1 dead letter of mail.\n');
  const seen = app.notesOf('mail');
  expect(await host.ok('events', 'replay')).toBe('Queued 2 dead letters for mail again.\n');
  await app.until('mail', [...seen, 'bad', 'bad 3']);
  expect(await host.ok('events', 'dead')).toBe('There are no dead letters.\n');
});

test('a handler that hangs fails in time, and delays no other subscriber', async () => {
  const app = shopApp({
    slow: { code: busComponent(`EventBus.subscribe(({ id }) => id === 'e1' ? new Promise(() => {}) : note(id));`) },
    mail: { code: busComponent(NOTE_IDS) },
  });
  const host = await app.start({ env: { BLOCKYARD_EVENT_HANDLER_TIMEOUT_MS: '300', BLOCKYARD_EVENT_ATTEMPTS: '1' } });
  const { pid } = await host.statusOf('slow');
  process.kill(pid, 'SIGSTOP');
  await host.place(...numbered(1000));
  await app.until('mail', numbered(1000));
  expect(await host.ok('events', 'subscribers')).toMatch(/slow +yes +1000 +0 +0 +20\d\d-/);
  process.kill(pid, 'SIGCONT');
  await app.until('slow', numbered(1000).slice(1));
  expect(await host.events('dead')).toMatchObject([{ error: expect.stringContaining('within 300 ms') }]);
});

test('events wait for a component that subscribes late or again, unless they are discarded', async () => {
  const app = shopApp({ mail: { code: busComponent() } });
  const host = await app.start();
  await host.place('a', 'b', 'c');
  await host.run('mail', 'EventBus.subscribe(function once({ id }) { note(id); EventBus.unsubscribe(once); })');
  await expect.poll(() => host.events('subscribers')).toMatchObject([{ isConnected: false, waiting: 2, retrying: 0 }]);
  await host.run('mail', 'EventBus.subscribe(globalThis.handler = ({ id }) => note(id))');
  await app.until('mail', ['a', 'b', 'c']);
  await host.run('mail', 'EventBus.unsubscribe(handler)');
  await host.place('d', 'e');
  expect(await host.ok('events', 'discard', 'mail', '--waiting')).toBe('Discarded 2 waiting events of mail.\n');
  await host.place('f');
  await host.run('mail', NOTE_IDS);
  await app.until('mail', ['a', 'b', 'c', 'f']);
});

test('old events are kept only for a subscriber that is away', async () => {
  const app = shopApp({ mail: { code: busComponent(NOTE_IDS) }, never: {} });
  const host = await app.start({ env: { BLOCKYARD_EVENT_RETENTION_MS: '300' } });
  const listed = async () => (await host.events('list')).map(({ event }) => event.id);
  await host.place('a');
  await app.until('mail', ['a']);
  await host.ok('component', 'stop', 'mail');
  await host.place('b');
  await expect.poll(listed).toEqual(['b']);
  await new Promise((resolve) => setTimeout(resolve, 700));
  expect(await listed()).toEqual(['b']);

  writeFileSync(join(app.dir, 'mail/index.js'), busComponent());
  await host.ok('component', 'start', 'mail');
  await expect.poll(listed).toEqual([]);
  expect(host.output()).toContain('mail: it runs but no longer subscribes');
});

test('list pages and filters, and tail follows', async () => {
  const app = shopApp({ blog: { code: busComponent(), ...declaring('post.added') } });
  const host = await app.start();
  expect(await host.ok('events', 'list')).toBe('There are no such events.\n');
  expect(existsSync(join(host.data, 'events.db'))).toBe(false);
  const tail = spawn(process.execPath, [BIN, 'events', 'tail', '--source', 'blog', '--data', host.data]);
  onTestFinished(() => void tail.kill());
  await once(tail.stderr, 'data');
  await host.place(...numbered(250));
  await host.run('blog', `EventBus.publish('post.added', { data: { object: { title: 'Hi' } } })`);
  expect(String((await once(tail.stdout, 'data'))[0])).toMatch(/^251 .* blog {2}post\.added {2}{"title":"Hi"}\n$/);

  const ids = (await host.events('list', '-n', '230', '--type', 'order.placed')).map(({ event }) => event.id);
  expect(ids).toEqual(numbered(250).slice(20));
  expect(await host.events('list', '--source', 'blog')).toMatchObject([{ seq: 251, sourceName: 'blog' }]);
  expect((await host.cli('events', 'list', '--source', 'nobody')).stderr).toContain('It has: shop, blog');
  expect(await host.ok('events', 'types')).toMatch(
    /blocklet\.user\.added +system[\s\S]*post\.added +blog +On post\.added/,
  );
  expect(await host.stop()).toBe(0);
});

test('openevent.json follows the components', async () => {
  const twice = [
    { type: 'post.added', description: 'First' },
    { type: 'post.added', description: 'Second' },
  ];
  const app = shopApp(
    { quiet: {}, blog: { events: [...twice, { type: 'post.read' }] } },
    {
      'wiki/blocklet.yml': manifestOf('wiki', {
        title: 'Wiki',
        version: '2.0.0',
        description: 'Pages',
        ...declaring('page.saved'),
      }),
      'wiki/index.js': busComponent(),
    },
  );
  const host = await app.start();
  const discover = () => getJson(`${host.url}/.well-known/service/openevent.json`);
  const { openevent, sources, events } = await discover();
  expect([openevent, ...sources.slice(1).map(({ did }) => did)]).toEqual([
    '1.0.0',
    ...['shop', 'blog'].map(didFromName),
  ]);
  expect(events.filter(({ source }) => source === sources[0].did)).toHaveLength(5);
  expect(events.slice(5).map(({ description }) => description)).toEqual(['On order.placed', 'First', '']);
  expect(host.output()).toMatch(/events\[1\]\.type: post\.added is declared above[\s\S]*post\.read has no description/);
  expect(host.output().match(/is declared above/g)).toHaveLength(1);
  expect(await blockyard(['check', app.dir])).toMatchObject({
    code: 0,
    stderr: expect.stringMatching(/post\.added is declared above[\s\S]*post\.read has no description/),
  });

  await host.ok('component', 'add', join(app.dir, 'wiki'));
  await host.ok('component', 'remove', 'shop');
  await host.ok('component', 'remove', 'blog');
  const later = await discover();
  const did = didFromName('wiki');
  expect(later.sources.slice(1)).toEqual([{ did, title: 'Wiki', version: '2.0.0', description: 'Pages', logo: '' }]);
  expect(later.events.slice(5)).toEqual([{ type: 'page.saved', description: 'On page.saved', source: did }]);
});

test('while the disk takes no writes, publish fails and nothing is lost; then all recovers', async (context) => {
  need(context, !spawnSync('prlimit', ['--version']).error, 'prlimit');
  const app = shopApp({ mail: { code: busComponent(NOTE_IDS) } });
  const host = await app.start({ env: { BLOCKYARD_EVENT_PUBLISH_TIMEOUT_MS: '2000' } });
  const limitFiles = (bytes) => spawnSync('prlimit', [`--pid=${host.pid}`, `--fsize=${bytes}:unlimited`]);
  await host.place('a');
  limitFiles(1);
  await expect(host.place('b')).rejects.toMatchObject({
    code: 'unavailable',
    message: expect.stringContaining('disk'),
  });
  limitFiles('unlimited');
  await host.place('c');
  await app.until('mail', ['a', 'c']);
  expect(host.output().match(/cannot store events/g)).toHaveLength(1);
});

test('a damaged log stops events with the cause, and nothing else', async () => {
  const app = shopApp({ mail: { code: busComponent(NOTE_IDS) } }, { '.blockyard/events.db': 'damaged'.repeat(100) });
  const host = await app.start({ env: { BLOCKYARD_EVENT_PUBLISH_TIMEOUT_MS: '2000' } });
  await expect(host.place('a')).rejects.toThrow(/events\.db cannot be opened/);
  expect((await host.cli('events', 'list')).stderr).toContain('restore it from a backup');
  expect(await statusAt(`${host.url}/.well-known/service/health`)).toBe(200);
  expect(host.output().match(/The event log cannot be used/g)).toHaveLength(1);
  expect(await host.stop()).toBe(0);
});

test('a limit that is no number is refused at the start', async () => {
  const { code, stderr } = await blockyard(['start', shopApp({}).dir], { env: { BLOCKYARD_EVENT_RETENTION_MS: '7d' } });
  expect([code, stderr]).toEqual([
    1,
    expect.stringContaining('BLOCKYARD_EVENT_RETENTION_MS is "7d". Give a whole number'),
  ]);
});

test('a handler can publish, in a component that subscribes long after it began to start', async () => {
  const code = `const EventBus = require('@blocklet/sdk/service/eventbus');
    setTimeout(() => {
      EventBus.subscribe(({ id }) => EventBus.publish('sent', { id: 'sent ' + id }));
      require('node:http').createServer((req, res) => res.end()).listen(process.env.BLOCKLET_PORT);
    }, 1000);`;
  const app = shopApp({
    early: { code: busComponent(`EventBus.publish('app.began', { id: 'a' });`), ...declaring('app.began') },
    mail: { code, ...declaring('sent') },
    audit: { code: busComponent(NOTE_IDS) },
  });
  const host = await app.start();
  await app.until('audit', ['a', 'sent a']);
  await host.place('b');
  await app.until('audit', ['a', 'sent a', 'b', 'sent b']);
});

test.for([
  ['before its request', ''],
  ['during its request', 'await new Promise(process.nextTick); await new Promise(process.nextTick);'],
])('a publisher that is busy %s does not blame the host', async ([, pause]) => {
  const host = await shopApp({}).start({ env: { BLOCKYARD_EVENT_PUBLISH_TIMEOUT_MS: '2000' } });
  const code = `(async () => {
    const published = EventBus.publish('order.placed', { id: 'a' });
    ${pause}
    Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 2200);
    return published;
  })()`;
  expect(await host.run('shop', code)).toMatchObject({ id: 'a' });
});

test('discarding a backlog also takes back what was sent ahead', async () => {
  const code = busComponent(`EventBus.subscribe(async ({ id }) => {
    note(id);
    if (id === 'e1') await new Promise((resolve) => { globalThis.finish = resolve; });
  });`);
  const app = shopApp({ mail: { code } });
  const host = await app.start();
  await host.place(...numbered(50));
  await app.until('mail', ['e1']);
  expect(await host.ok('events', 'discard', 'mail', '--waiting')).toBe('Discarded 50 waiting events of mail.\n');
  await host.run('mail', 'finish()');
  await host.place('next');
  await app.until('mail', ['e1', 'next']);
});
