// What the published SDK makes of the pushes is tested in interop/.
import { once } from 'node:events';
import { describe, test } from 'vitest';
import WebSocket from 'ws';
import { openServiceApp } from '../../../test/support/service-app.ts';
import { didFromName } from '../../identity/did.ts';
import { nowInSeconds } from '../../identity/jwt.ts';
import { signKeyJwt, verifyKeyJwt } from '../../identity/key-jwt.ts';

const HOUR = 3600;

function tokenFrom(key, ageSeconds = 0) {
  const iat = nowInSeconds() - ageSeconds;
  return signKeyJwt(key, { iat: String(iat), nbf: String(iat), exp: String(iat + 300) });
}

async function connect({ keys, service }, urlToken = tokenFrom(keys.access.key)) {
  const socket = new WebSocket(`ws://127.0.0.1:${service.port}/.well-known/service/websocket?token=${urlToken}`);
  const frames = [];
  socket.on('message', (data) => frames.push(JSON.parse(data)));
  await once(socket, 'open');
  async function ask(topic, event, payload) {
    socket.send(JSON.stringify(['1', '2', topic, event, payload]));
    while (!frames.some((frame) => frame[3] === 'phx_reply')) await once(socket, 'message');
    const [[, , , , reply]] = frames.splice(
      frames.findIndex((frame) => frame[3] === 'phx_reply'),
      1,
    );
    return reply;
  }
  const join = (topic, payload) => ask(topic, 'phx_join', { token: tokenFrom(keys.access.key), ...payload });
  const joinAs = (name, apiKey = keys.apiKeyOf(didFromName(name))) =>
    join(`component:${keys.app.did}:${didFromName(name)}`, { apiKey });
  return { socket, frames, ask, join, joinAs };
}

const isPending = (promise) => Promise.race([promise.then(() => false), new Promise((r) => setImmediate(r, true))]);

describe.concurrent('the WebSocket', () => {
  test('accepts the four topics and heartbeats from a process that has run for a year', async (context) => {
    const app = await openServiceApp(context, ['a']);
    const { access, app: identity } = app.keys;
    const client = await connect(app, tokenFrom(access.key, 365 * 24 * HOUR));
    const replies = [await client.joinAs('a'), await client.ask('phoenix', 'heartbeat', {})];
    for (const topic of [access.did, `app:${identity.did}:public`, `app:${identity.did}:eventbus`]) {
      replies.push(await client.join(topic, { token: tokenFrom(access.key, HOUR) }));
    }
    context.expect(replies).toEqual(Array(5).fill({ status: 'ok', response: {} }));
  });

  test('refuses a connection or a join without the right credentials', async (context) => {
    const app = await openServiceApp(context, ['a', 'b', 'gone']);
    const { access, host, apiKeyOf } = app.keys;
    app.remove('gone');
    await context.expect(connect(app, tokenFrom(host.key))).rejects.toThrow('401');
    await context.expect(connect(app, '')).rejects.toThrow('401');

    const client = await connect(app);
    const refusals = [
      [() => client.join(access.did, { token: tokenFrom(host.key) }), 'BLOCKLET_APP_ASK'],
      [() => client.join(access.did, { token: tokenFrom(access.key, 25 * HOUR) }), 'over a day old'],
      [() => client.ask(access.did, 'phx_join', null), 'BLOCKLET_APP_ASK'],
      [() => client.join('app:another:public'), 'no topic'],
      [() => client.joinAs('a', apiKeyOf(didFromName('b'))), 'BLOCKLET_COMPONENT_API_KEY'],
      [() => client.joinAs('gone'), 'not in this app'],
    ];
    for (const [attempt, reason] of refusals) {
      const { status, response } = await attempt();
      context.expect([status, response.message]).toEqual(['error', context.expect.stringContaining(reason)]);
    }
    // It has joined nothing, so it is dropped.
    await once(client.socket, 'close');
  });

  test.for([
    ['not JSON', 1002],
    ['[1, 2, 3]', 1002],
    [`"${'x'.repeat(70_000)}"`, 1009],
  ])('closes on the bad frame %#', async ([frame, expected], context) => {
    const { socket } = await connect(await openServiceApp(context, []));
    socket.send(frame);
    context.expect((await once(socket, 'close'))[0]).toBe(expected);
  });

  test("signs pushes with the host's key, and keeps a setting from other components", async (context) => {
    const app = await openServiceApp(context, ['a', 'b']);
    const [a, b] = [await connect(app), await connect(app)];
    await Promise.all([a.joinAs('a'), b.joinAs('b')]);
    app.configure('a', { PASSWORD: 'hunter2' });
    app.start('a', 4000);
    await app.service.release(1);

    const eventsOf = ({ frames }) => frames.map((frame) => frame[3].replace('blocklet._component', ''));
    context.expect(eventsOf(a)).toEqual(['Updated', 'ConfigChanged', 'Started']);
    context.expect(eventsOf(b)).toEqual(['Updated', 'Started']);
    context.expect(JSON.stringify(a.frames)).not.toContain('hunter2');
    context.expect(verifyKeyJwt(a.frames[0][4].response.sender.token, app.keys.host.key.publicKey)).toBeDefined();
  });
});

describe.concurrent('release', () => {
  async function joinedApp(context) {
    const app = await openServiceApp(context, ['a', 'b']);
    app.start('b', 4000);
    const client = await connect(app);
    await client.joinAs('a');
    return { app, client };
  }

  test('does not wait if nothing has joined', async (context) => {
    const app = await openServiceApp(context, ['b']);
    app.start('b', 4000);
    app.start('b', 4001);
    context.expect(await isPending(app.service.release(4000))).toBe(false);
  });

  test.for(['stop', 'remove'])('does not wait after a %s', async (action, context) => {
    const { app } = await joinedApp(context);
    app[action]('b');
    context.expect(await isPending(app.service.release(4000))).toBe(false);
  });

  test('after a restart, waits until the process has gone', async (context) => {
    const { app, client } = await joinedApp(context);
    app.start('b', 4001);
    const released = app.service.release(4000);
    context.expect(await isPending(released)).toBe(true);
    client.socket.close();
    await released;
    context.expect(app.warnings).toEqual([]);
  });

  test('gives up on a process that reads nothing, and names it', async (context) => {
    const { app, client } = await joinedApp(context);
    client.socket.pause();
    app.start('b', 4001);
    await app.service.release(4000);
    context.expect(app.warnings).toEqual([context.expect.stringMatching(/^a is too busy .* 4000/)]);
  });
});
