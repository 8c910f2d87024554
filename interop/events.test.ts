// Events between the published SDK and ours, on the real host.
import { symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { expect, onTestFinished, test } from 'vitest';
import { didFromName } from '../src/identity/did.ts';
import { PASSWORD, join as signUp, withAuth } from '../test/support/accounts.ts';
import { busComponent, declaring, numbered, shopApp } from '../test/support/events.ts';
import { guardIn } from './support/guard.ts';

const NOTE_EVENTS = busComponent('EventBus.subscribe((event) => note(JSON.stringify(event)));');

/** `published` and `ours` have the same code. Only the first has the published packages installed. */
async function startApp() {
  const components = { published: { code: NOTE_EVENTS, ...declaring('post.added') }, ours: { code: NOTE_EVENTS } };
  const app = shopApp(components, {}, withAuth({ allowSignUp: true }));
  symlinkSync(fileURLToPath(new URL('node_modules', import.meta.url)), join(app.dir, 'published/node_modules'));
  const guard = guardIn(app.dir);
  const host = await app.start({ env: guard.env });
  onTestFinished(() => expect(guard.refused()).toEqual([]));
  expect(await host.run('published', `require.resolve('@blocklet/sdk/service/eventbus')`)).toContain(
    'interop/node_modules',
  );

  // The published SDK misses what comes before it has joined its topic, and does not tell when it has.
  let probes = 0;
  await expect
    .poll(() => host.place(`probe ${++probes}`).then(() => app.notesOf('published').length))
    .toBeGreaterThan(0);
  const eventsOf = (name) =>
    app
      .notesOf(name)
      .map((line) => JSON.parse(line))
      .filter(({ id }) => !id.startsWith('probe'));
  return { host, eventsOf };
}

test('the published SDK publishes to ours, durably and under the same rules', async () => {
  const { host, eventsOf } = await startApp();
  const publish = (type, event) => host.run('published', `EventBus.publish('${type}', ${JSON.stringify(event)})`);
  const data = { object: { title: '你好' }, object_type: 'Post', object_id: '7' };
  await host.ok('component', 'stop', 'ours');
  await publish('post.added', { id: 'once', time: '2025-01-31T09:30:00.000Z', data });
  await publish('post.added', { id: 'once', data });
  await publish('post.added', { data });
  await expect(publish('post.lost', { data })).rejects.toThrow('published cannot publish post.lost');
  await expect(publish('blocklet.user.added', { data })).rejects.toThrow('system events');
  await host.ok('component', 'start', 'ours');

  const expected = {
    type: 'post.added',
    source: didFromName('published'),
    spec_version: '1.0.0',
    object_type: 'Post',
    object_id: '7',
    data: { type: 'application/json', ...data },
  };
  await expect
    .poll(() => eventsOf('ours'))
    .toEqual([
      { ...expected, id: 'once', time: '2025-01-31T09:30:00.000Z' },
      { ...expected, id: expect.any(String), time: expect.any(String) },
    ]);
  expect(eventsOf('published')).toEqual([]);
});

test('the published SDK receives from ours, in order, and holds no event back', async () => {
  const { host, eventsOf } = await startApp();
  const sent = await host.place(...numbered(500));
  await host.place('e1');
  sent.push(...(await host.place('last')));
  await expect.poll(() => eventsOf('published')).toEqual(sent);
  expect((await host.events('subscribers')).map(({ name }) => name)).toEqual(['ours']);
});

test('both SDKs get blocklet.user.added for each of two quick sign-ups', async () => {
  const { host, eventsOf } = await startApp();
  const visitors = await Promise.all([signUp(host.url, undefined), signUp(host.url, undefined)]);
  const source = await host.run('published', 'process.env.BLOCKLET_APP_ID');
  const expected = visitors.map(({ user: { did, email } }) => [source, did, email]).sort();

  for (const name of ['published', 'ours']) {
    const added = () => eventsOf(name).filter(({ type }) => type === 'blocklet.user.added');
    const seen = () => added().map(({ source, data: { object } }) => [source, object.did, object.email]);
    await expect.poll(() => seen().sort()).toEqual(expected);
    for (const secret of [PASSWORD, visitors[0].token, 'scrypt']) expect(JSON.stringify(added())).not.toContain(secret);
  }
});
