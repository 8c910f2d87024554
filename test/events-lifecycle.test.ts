// Events while components stop, restart, crash, come and go.
import { renameSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { manifestOf } from './support/apps.ts';
import { busComponent, declaring, NOTE_IDS, numbered, shopApp } from './support/events.ts';
import { writeFiles } from './support/folders.ts';

/** Any attempt that is used up then shows as a dead letter. */
const ONE_ATTEMPT = { BLOCKYARD_EVENT_ATTEMPTS: '1' };

test.for([
  ['finishes it', 'await sleep(1000)', []],
  ['cannot finish it', 'await sleep(60_000)', ['--stop-timeout', '1']],
])('a stop with an event in hand and 100 waiting uses up no attempt, if the handler %s', async ([, wait, args]) => {
  const code = busComponent(`EventBus.subscribe(async ({ id }) => {
    if (!fs.existsSync('notes.txt')) { note('began'); ${wait}; }
    else if (process.env.SLOW) await sleep(20);
    note(id);
  });`);
  const app = shopApp({ mail: { code } });
  const first = await app.start({ env: { ...ONE_ATTEMPT, SLOW: '1' }, args });
  await first.place(...numbered(101));
  await expect.poll(() => app.notesOf('mail')[0]).toBe('began');
  expect(await first.stop()).toBe(0);
  expect(app.notesOf('mail').length).toBeLessThan(101);

  const host = await app.start({ env: ONE_ATTEMPT });
  await app.until('mail', ['began', ...numbered(101)]);
  expect(await host.events('dead')).toEqual([]);
});

test.for([
  ['a server', busComponent, {}],
  [
    'a worker',
    (code) => busComponent(code).split("require('node:http')")[0],
    { interfaces: [{ type: 'service', name: 'none' }] },
  ],
])('restarts of %s under a stream of events repeat none and keep the order', async ([, codeOf, fields]) => {
  const handler = `EventBus.subscribe(async ({ id }) => { await sleep(10); note(id + ' ' + process.pid); });`;
  const app = shopApp({ mail: { code: codeOf(handler), ...fields } });
  const host = await app.start({ env: ONE_ATTEMPT });
  const pids = () => new Set(app.notesOf('mail').map((line) => line.split(' ')[1])).size;
  await host.place(...numbered(5000));
  for (const count of [2, 3]) {
    await host.ok('component', 'restart', 'mail');
    await expect.poll(pids).toBe(count);
  }
  const ids = app.notesOf('mail').map((line) => line.split(' ')[0]);
  expect(ids).toEqual(numbered(ids.length));
  expect(await host.events('dead')).toEqual([]);
});

test('a new process that never gets ready takes no event from the old one', async () => {
  const app = shopApp({ mail: { code: busComponent(NOTE_IDS), timeout: { start: 3 } } });
  const host = await app.start();
  const broken = `require('@blocklet/sdk/service/eventbus').subscribe(() => {}).then(() => console.log('subscribed'));`;
  writeFileSync(join(app.dir, 'mail/index.js'), broken);
  const restart = host.cli('component', 'restart', 'mail');
  await expect.poll(host.output).toContain('subscribed');
  await host.place('a', 'b');
  expect((await restart).code).toBe(1);
  await host.place('c');
  await app.until('mail', ['a', 'b', 'c']);
});

test('an event that crashes its subscriber becomes a dead letter, and takes no other with it', async () => {
  const code = busComponent(
    `EventBus.subscribe(({ id }) => id === 'e50' ? process.kill(process.pid, 'SIGKILL') : note(id));`,
  );
  const app = shopApp({ mail: { code } });
  const host = await app.start();
  await host.place(...numbered(100));
  await app.until('mail', numbered(100).toSpliced(49, 1));
  expect(await host.events('dead')).toMatchObject([
    { attempts: 3, event: { id: 'e50' }, error: expect.stringContaining('ended') },
  ]);
  expect(await host.statusOf('mail')).toMatchObject({ status: 'running', restarts: 3 });
});

test('a component gets what was published since it was added, and nothing from while it was removed', async () => {
  const app = shopApp({}, { 'mail/blocklet.yml': manifestOf('mail'), 'mail/index.js': busComponent(NOTE_IDS) });
  const host = await app.start();
  await host.place('before');
  await host.ok('component', 'add', join(app.dir, 'mail'));
  await host.place('a');
  await app.until('mail', ['a']);
  await host.ok('component', 'stop', 'mail');
  await host.place('owed');
  await host.ok('component', 'remove', 'mail');
  await expect.poll(host.output).toContain('with 1 events waiting');
  await host.place('meanwhile');
  await host.ok('component', 'add', join(app.dir, 'mail'));
  await host.place('b');
  await app.until('mail', ['a', 'b']);
});

test('a hook can publish what its new version declares, takes no events, and exits by itself', async () => {
  const app = shopApp({
    blog: { code: busComponent(NOTE_IDS), ...declaring('post.added') },
    mail: { code: busComponent(NOTE_IDS) },
  });
  const host = await app.start();
  writeFiles(app.dir, {
    'blog/blocklet.yml': manifestOf('blog', {
      version: '2.0.0',
      scripts: { preStart: 'node hook.js' },
      ...declaring('blog.upgraded'),
    }),
    'blog/hook.js': `const EventBus = require('@blocklet/sdk/service/eventbus');
      EventBus.subscribe(() => process.exit(1));
      EventBus.publish('blog.upgraded', { id: 'upgraded' });`,
  });
  await host.ok('component', 'restart', 'blog');
  await host.place('a');
  await app.until('mail', ['upgraded', 'a']);
  await app.until('blog', ['a']);
});

test('a new version gets no event before it is ready, even if the old one never subscribed', async () => {
  const app = shopApp({ mail: { code: busComponent() } });
  const host = await app.start();
  await host.place('a', 'b');
  const slowStart = `let state = 'starting';
    EventBus.subscribe(({ id }) => note(id + ' ' + state)).then(() => sleep(500)).then(() => {
      state = 'ready';
      require('node:http').createServer((req, res) => res.end()).listen(process.env.BLOCKLET_PORT);
    });`;
  writeFileSync(join(app.dir, 'mail/index.js'), busComponent().split("require('node:http')")[0] + slowStart);
  await host.ok('component', 'restart', 'mail');
  await app.until('mail', ['a ready', 'b ready']);
});

test('a component whose folder is missing at one start loses no event', async () => {
  const code = busComponent('EventBus.subscribe(globalThis.handler = ({ id }) => note(id));');
  const app = shopApp({}, { 'mail/blocklet.yml': manifestOf('mail'), 'mail/index.js': code });
  const first = await app.start();
  await first.ok('component', 'add', join(app.dir, 'mail'));
  await first.place('a');
  await app.until('mail', ['a']);
  await first.run('mail', 'EventBus.unsubscribe(handler)');
  await first.place('owed');
  await first.stop();

  renameSync(join(app.dir, 'mail'), join(app.dir, 'away'));
  const second = await app.start();
  await second.place('meanwhile');
  await expect.poll(second.output).toContain('Its 1 waiting events are kept');
  await second.stop();

  renameSync(join(app.dir, 'away'), join(app.dir, 'mail'));
  await app.start();
  await app.until('mail', ['a', 'owed', 'meanwhile']);
});
