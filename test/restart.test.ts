import { once } from 'node:events';
import { createRequire } from 'node:module';
import { expect, test } from 'vitest';
import WebSocket from 'ws';
import { appOf, getJson, isAlive, SERVER, statusAt } from './support/apps.ts';
import { writeFiles } from './support/folders.ts';
import { startHost } from './support/host.ts';

const CALLER = `
const { call } = require('@blocklet/sdk/lib/component');
require('node:http').createServer((req, res) => {
  if (req.method === 'HEAD') return res.end();
  call({ name: 'a', path: '/slow?30' }, { retries: 1 }).then(({ data }) => res.end(JSON.stringify(data)), (e) => res.writeHead(500).end(e.message));
}).listen(process.env.BLOCKLET_PORT);
`;

test('a restart of a slow starter fails no request and no call', async () => {
  const host = await startHost(appOf({ a: { code: `setTimeout(() => {${SERVER}}, 600)` }, caller: { code: CALLER } }));
  const pids = new Set();
  let isDone = false;
  const traffic = ['/a/slow?30', '/a/', '/caller/', '/caller/'].map(async (path) => {
    while (!isDone) pids.add((await getJson(host.url + path, { method: 'POST' })).pid);
  });
  const longRequest = getJson(`${host.url}/a/slow?2500`);

  expect(await host.cli('component', 'restart', 'a')).toMatchObject({ code: 0 });
  isDone = true;
  await Promise.all(traffic);
  expect([...pids]).toEqual([(await longRequest).pid, (await host.statusOf('a')).pid]);
  expect(isAlive((await longRequest).pid)).toBe(false);
});

test('the old process keeps serving when the new one never gets ready', async () => {
  const dir = appOf({ a: {} });
  const host = await startHost(dir);
  const { pid } = await getJson(`${host.url}/a/`);
  writeFiles(dir, { 'a/index.js': 'throw new Error("a typo")' });

  const { code, stderr } = await host.cli('component', 'restart', 'a');
  expect(code).toBe(1);
  expect(stderr).toMatch(/a typo[\s\S]*old process keeps serving/);
  expect(await getJson(`${host.url}/a/`)).toMatchObject({ pid });
});

test('HTTP and WebSocket work after each of three restarts', async () => {
  const code = `
    const server = require('node:http').createServer((req, res) => res.end(String(process.pid)));
    const { WebSocketServer } = require(${JSON.stringify(createRequire(import.meta.url).resolve('ws'))});
    new WebSocketServer({ server }).on('connection', (socket) => socket.send(String(process.pid)));
    server.listen(process.env.BLOCKLET_PORT);`;
  const host = await startHost(appOf({ a: { code } }));
  const ports = new Set();
  for (let round = 0; round < 3; round++) {
    await host.cli('component', 'restart', 'a');
    const { pid, port } = await host.statusOf('a');
    ports.add(port);
    expect(await getJson(`${host.url}/a/`)).toBe(pid);
    expect(Number((await once(new WebSocket(`${host.url}/a/`), 'message'))[0])).toBe(pid);
  }
  expect(ports.size).toBe(3);
});

test('a crash loop gets growing delays, ends, and leaves its exit code and stderr in the status', async () => {
  const dir = appOf({ a: {}, b: {} });
  const host = await startHost(dir, { args: ['--max-restarts', '3'] });
  writeFiles(dir, { 'a/index.js': 'console.error("no database"); process.exit(7)' });
  expect(await statusAt(`${host.url}/a/exit`)).toBe(503);

  await expect.poll(host.output).toContain('It stays down until');
  expect(host.output().match(/again in \d+/g)).toEqual(['again in 250', 'again in 500', 'again in 1000']);
  expect(await host.statusOf('a')).toMatchObject({
    status: 'error',
    restarts: 3,
    lastFailure: { exitCode: 7, stderr: ['no database'] },
  });
  expect(await getJson(`${host.url}/.well-known/service/health`)).toMatchObject({ reasons: [{ component: 'a' }] });
  expect(await statusAt(`${host.url}/b/`)).toBe(200);

  writeFiles(dir, { 'a/index.js': SERVER });
  await host.cli('component', 'start', 'a');
  expect(await statusAt(`${host.url}/.well-known/service/health`)).toBe(200);
});

test('dev restarts a component when its files change, and follows the manifest', async () => {
  const dir = appOf({ a: {}, b: {} });
  const host = await startHost(dir, { command: 'dev' });
  const [a, b] = [await getJson(`${host.url}/a/`), await getJson(`${host.url}/b/`)];
  expect(a.env).toMatchObject({ NODE_ENV: 'development', PORT: a.env.BLOCKLET_PORT });

  writeFiles(dir, { 'a/index.js': `${SERVER}// changed` });
  await expect.poll(async () => (await getJson(`${host.url}/a/`)).pid).not.toBe(a.pid);
  expect(await getJson(`${host.url}/b/`)).toMatchObject({ pid: b.pid });

  writeFiles(dir, { 'blocklet.yml': 'name: app\ncomponents: [{ source: { path: a }, mountPoint: /moved }]' });
  await expect.poll(() => statusAt(`${host.url}/moved/`)).toBe(200);
  expect(await statusAt(`${host.url}/b/`)).toBe(404);
});
