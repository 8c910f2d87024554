import { once } from 'node:events';
import { expect, test } from 'vitest';
import WebSocket from 'ws';
import { openServiceApp } from '../../../test/support/service-app.ts';
import { didFromName } from '../../identity/did.ts';
import { signKeyJwt } from '../../identity/key-jwt.ts';
import { EVENTS_PATH } from '../../protocol/event-wire.ts';

async function setUp(context) {
  const app = await openServiceApp(context, ['a', 'b']);
  const headersOf = (name, keyOf = name) => ({
    'x-component-did': didFromName(name),
    authorization: `Bearer ${app.keys.apiKeyOf(didFromName(keyOf))}`,
  });
  const post = async (path, body, headers) => {
    const response = await fetch(`http://127.0.0.1:${app.service.port}${path}`, {
      method: 'POST',
      headers,
      body: JSON.stringify(body),
    });
    return (await response.json()).code ?? response.status;
  };
  const stored = async () =>
    ((await (await app.events.log())?.list({ limit: 9 })) ?? []).map(({ json }) => JSON.parse(json));
  return { app, headersOf, post, stored };
}

test('the source is the component whose key came with the request, and a batch is stored whole or not at all', async (context) => {
  const { app, headersOf, post, stored } = await setUp(context);
  const publish = (events, headers = headersOf('a')) => post(EVENTS_PATH, { events }, headers);
  expect(await publish([{ type: 'a.done' }], headersOf('a', 'b'))).toBe('unauthorized');
  expect(await publish([{ type: 'a.done' }], {})).toBe('unauthorized');
  expect(await publish([{ type: 'a.done' }, { type: 'b.done', source: didFromName('b') }])).toBe('undeclared_event');
  expect(await publish([{ type: 'a.done', data: { object: 'x'.repeat(270_000) } }])).toBe('event_too_large');
  expect(await publish([null])).toBe('invalid_event');
  expect(await publish({})).toBe('invalid_request');
  expect(await publish([{ type: 'a.done', source: app.keys.app.did }])).toBe(200);
  app.remove('a');
  expect(await publish([{ type: 'a.done' }])).toBe('unauthorized');
  expect(await stored()).toMatchObject([{ type: 'a.done', source: didFromName('a') }]);
});

test("the published SDK's route needs the access key, and a source that declares the type", async (context) => {
  const { app, post, stored } = await setUp(context);
  const { access, host, app: identity } = app.keys;
  const send = (key, source, type) =>
    post('/.well-known/service/api/send-to-event-bus', {
      data: { sender: { token: signKeyJwt(key) }, event: { source, type } },
    });
  expect(await send(host.key, didFromName('a'), 'a.done')).toBe('unauthorized');
  expect(await send(access.key, identity.did, 'blocklet.user.added')).toBe('unknown_source');
  expect(await send(access.key, didFromName('b'), 'a.done')).toBe('undeclared_event');
  expect(await send(access.key, didFromName('a'), 'a.done')).toBe(200);
  expect(await stored()).toHaveLength(1);
});

test('a subscriber gets no more than its window, and one that answers nonsense is closed', async (context) => {
  const { app, headersOf, post } = await setUp(context);
  app.start('b', 1);
  await post(EVENTS_PATH, { events: Array(1000).fill({ type: 'a.done' }) }, headersOf('a'));
  const socket = new WebSocket(`ws://127.0.0.1:${app.service.port}${EVENTS_PATH}`, { headers: headersOf('b') });
  const nextNumbers = async () => JSON.parse((await once(socket, 'message'))[0]).events.map(([seq]) => seq);
  expect(await nextNumbers()).toHaveLength(256);
  for (const seq of [999, 1, 1]) socket.send(JSON.stringify({ seq }));
  expect(await nextNumbers()).toEqual([257]);
  socket.send('null');
  expect((await once(socket, 'close'))[0]).toBe(1002);
});
