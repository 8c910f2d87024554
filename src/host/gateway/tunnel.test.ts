import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { setTimeout as delay } from 'node:timers/promises';
import { describe, expect, it } from 'vitest';
import { WebSocket, WebSocketServer } from 'ws';
import {
  appState,
  component,
  echoMock,
  gatewayTo,
  httpMock,
  startGateway,
  tcpMock,
} from '../../../test/support/gateway.ts';

const handshake = (path) =>
  `GET ${path} HTTP/1.1\r\nHost: a\r\nConnection: keep-alive, Upgrade\r\nUpgrade: WebSocket\r\n\r\n`;

async function socketMock(name?: string) {
  const mock = await echoMock(name);
  const requests = [];
  new WebSocketServer({ server: mock.server }).on('connection', (socket, req) => {
    requests.push(req);
    socket.on('message', (data) => socket.send(data));
  });
  return { ...mock, requests };
}

async function connect(gateway, path, ...options) {
  const socket = new WebSocket(`ws://127.0.0.1:${gateway.port}${path}`, ...options);
  await once(socket, 'open');
  return socket;
}

async function roundTrip(socket, data) {
  socket.send(data);
  return (await once(socket, 'message'))[0];
}

describe('WebSockets', () => {
  it('pass through with the usual headers, and outlast the client timeout', async () => {
    const mock = await socketMock();
    const gateway = await gatewayTo(mock, { clientTimeoutMs: 1000 });
    const socket = await connect(gateway, '/b?x=1', 'chat', { headers: { 'x-user-did': 'forged' } });
    expect(socket.protocol).toBe('chat');
    expect(mock.requests[0]).toMatchObject({ url: '/?x=1', headers: { 'x-path-prefix': '/b' } });
    expect(mock.requests[0].headers).not.toHaveProperty('x-user-did');
    await delay(1300);
    const data = randomBytes(5_000_000);
    expect(data.equals(await roundTrip(socket, data))).toBe(true);
    socket.close(4000, 'bye');
    expect((await once(socket, 'close'))[0]).toBe(4000);
    await expect.poll(() => mock.sockets.size).toBe(0);
  });

  it('keep the bytes that travel with either handshake', async () => {
    const accept = 'HTTP/1.1 101 OK\r\nConnection: Upgrade\r\nUpgrade: websocket\r\n\r\nfirst ';
    const gateway = await gatewayTo(
      tcpMock((socket) => socket.once('data', () => socket.write(accept, () => socket.pipe(socket)))),
    );
    const client = gateway.raw(`${handshake('/b/')}second`);
    await expect.poll(() => client.text).toMatch(/^HTTP\/1.1 101 .*\r\n\r\nfirst second$/s);
  });

  it('end on one side when the other vanishes', async () => {
    const mock = await socketMock();
    const gateway = await gatewayTo(mock);
    (await connect(gateway, '/b/')).terminate();
    await expect.poll(() => mock.sockets.size).toBe(0);
    const socket = await connect(gateway, '/b/');
    for (const upstream of mock.sockets) upstream.resetAndDestroy();
    expect((await once(socket, 'close'))[0]).toBe(1006);
  });

  it('follow a component through three restarts, and do not hold up a release', async () => {
    const gateway = await startGateway();
    let old = null;
    for (const name of ['first', 'second', 'third', 'fourth']) {
      const mock = await socketMock(name);
      gateway.update(appState([component('b', '/b', { port: mock.port })]));
      if (old) {
        await gateway.release(old.mock.port);
        expect(String(await roundTrip(old.socket, 'still open'))).toBe('still open');
        old.mock.stop();
      }
      expect((await gateway.send('/b/')).json().name).toBe(name);
      old = { mock, socket: await connect(gateway, '/b/') };
      expect(mock.requests).toHaveLength(1);
    }
    await Promise.all([gateway.close(3_600_000), once(old.socket, 'close')]);
  });

  it('relay 200 refusals and leave nothing open', async () => {
    const mock = await httpMock((_req, res) => res.writeHead(404, { 'x-why': 'no' }).end('no sockets here'));
    const gateway = await gatewayTo(mock);
    const replies = await Promise.all(Array.from({ length: 200 }, () => gateway.raw(handshake('/b/')).closed));
    for (const reply of replies) expect(reply).toMatch(/^HTTP\/1.1 404 .*x-why: no.*no sockets here/s);
    await expect.poll(() => mock.sockets.size).toBe(0);
    await gateway.close(3_600_000);
  });

  it('relay a long refusal whole', async () => {
    const gateway = await gatewayTo(httpMock((_req, res) => res.end(Buffer.alloc(5_000_000, '~'))));
    expect((await gateway.raw(handshake('/b/')).closed).split('\r\n\r\n')[1].length).toBe(5_000_000);
  });

  it('get the same refusals as other requests', async () => {
    const gateway = await startGateway([component('b', '/b', { status: 'stopped' })]);
    expect(await gateway.raw(handshake('/b/')).closed).toMatch(/^HTTP\/1.1 503 .*component_stopped/s);
    expect(await gateway.raw(handshake('/x')).closed).toMatch(/^HTTP\/1.1 404 /);
  });

  it.each([
    ['is abandoned', (client) => client.socket.destroy()],
    ['is reset', (client) => client.socket.resetAndDestroy()],
  ])('close a handshake that %s', async (_name, leave) => {
    const mock = await httpMock(() => {});
    const client = (await gatewayTo(mock)).raw(handshake('/b/'));
    await once(mock.server, 'request');
    leave(client);
    await expect.poll(() => mock.sockets.size).toBe(0);
  });

  it('cut a handshake that is pipelined behind an open request', async () => {
    const gateway = await gatewayTo(httpMock(() => {}));
    expect(await gateway.raw(`GET /b/ HTTP/1.1\r\nHost: a\r\n\r\n${handshake('/b/')}`).closed).toBe('');
    await gateway.close(3_600_000);
  });
});

it('serves any other offer to upgrade as an ordinary request', async () => {
  const gateway = await gatewayTo(echoMock());
  const headers = { connection: 'Upgrade, HTTP2-Settings', upgrade: 'h2c', 'http2-settings': 'AAMAAABk' };
  const body = randomBytes(200_000);
  const seen = (await gateway.send('/b/', { method: 'POST', headers, body })).json();
  expect(seen.body).toBe(body.toString('base64'));
  expect(Object.keys(seen.headers).filter((name) => /upgrade|http2/.test(name))).toEqual([]);
  expect((await gateway.send('/b/', { headers })).status).toBe(200);
});
