import { once } from 'node:events';
import { createRequire } from 'node:module';
import { expect, test } from 'vitest';
import { WebSocket } from 'ws';
import { PASSWORD, S, setupLink, tokenIn, Visitor } from './support/accounts.ts';
import { appOf, getJson } from './support/apps.ts';
import { startHost } from './support/host.ts';
import { need } from './support/needs.ts';
import { hasNginx, NGINX_NEEDS, startNginx } from './support/nginx.ts';
import { lastingPort } from './support/ports.ts';

const ECHO = `
const { WebSocketServer } = require(${JSON.stringify(createRequire(import.meta.url).resolve('ws'))});
const server = require('node:http').createServer(async (req, res) => {
  const { length } = await require('node:stream/consumers').buffer(req);
  res.end(JSON.stringify({ headers: req.headers, length }));
});
new WebSocketServer({ server }).on('connection', (socket) => socket.send('hello'));
server.listen(process.env.BLOCKLET_PORT);
`;

test('behind deploy/nginx.conf, logins are secure, a client cannot choose its address, and bodies and sockets pass', async (context) => {
  need(context, hasNginx, NGINX_NEEDS);
  const port = await lastingPort();
  const { url, certificate } = await startNginx(await lastingPort(), [port]);
  const args = ['--port', String(port), '--url', url, '--trust-proxy'];
  const host = await startHost(appOf({ echo: { code: ECHO } }), { args });

  const link = setupLink(host);
  expect(new URL(link).origin).toBe(url);
  const details = { email: 'owner@example.com', fullName: 'Test Owner', password: PASSWORD, token: tokenIn(link) };
  const owner = new Visitor(url);
  const cookies = (await owner.api('POST /api/account/join', details, { origin: url })).headers.getSetCookie();
  expect(cookies).toEqual(Array(3).fill(expect.stringContaining('Secure')));
  expect((await owner.fetch(`${S}/api/did/session`)).status).toBe(200);

  const names = [
    'x-real-ip',
    'forwarded',
    ...['for', 'host', 'proto', 'port', 'prefix'].map((name) => `x-forwarded-${name}`),
  ];
  const forged = Object.fromEntries(names.map((name) => [name, '192.0.2.1']));
  const seen = await getJson(`${url}/echo/`, { method: 'POST', headers: forged, body: Buffer.alloc(5e6) });
  expect(seen).toMatchObject({ length: 5e6, headers: { 'x-real-ip': '127.0.0.1', 'x-forwarded-proto': 'https' } });
  expect(JSON.stringify(seen)).not.toContain('192.0.2.1');

  const socket = new WebSocket(`${url}/echo/`, { ca: certificate });
  expect(String((await once(socket, 'message'))[0])).toBe('hello');
  socket.terminate();
});
