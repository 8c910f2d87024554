import { readdirSync, statSync } from 'node:fs';
import { connect } from 'node:net';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { appOf, getJson, isAlive, SERVER, statusAt } from './support/apps.ts';
import { writeFiles } from './support/folders.ts';
import { blockyard, startHost } from './support/host.ts';

/** As under `npm start`, the server is a child. It ignores SIGTERM, and the wrapper outlives it. */
function wrappedApp() {
  const code = `require('node:child_process').spawn(process.execPath, ['child.js']); setInterval(() => {}, 1000);`;
  return appOf({ a: { code } }, { 'a/child.js': `process.on('SIGTERM', () => {});${SERVER}` });
}

const connectionTo = (port) =>
  new Promise((resolve) => {
    const socket = connect(port, '127.0.0.1', () => resolve(socket.destroy() && 'open'));
    socket.on('error', (error) => resolve(error.code));
  });

test('stop ends the whole process group and frees the port', async () => {
  const host = await startHost(wrappedApp(), { args: ['--stop-timeout', '1'] });
  const { pid, env } = await getJson(`${host.url}/a/`);
  await host.cli('component', 'stop', 'a');

  await expect.poll(() => isAlive(pid)).toBe(false);
  expect(await connectionTo(env.BLOCKLET_PORT)).toBe('ECONNREFUSED');
  expect(await getJson(`${host.url}/a/`)).toMatchObject({ code: 'component_stopped' });
  expect(await statusAt(`${host.url}/.well-known/service/health`)).toBe(200);
});

test('a server that dies under a living wrapper is noticed', async () => {
  const host = await startHost(wrappedApp(), { args: ['--max-restarts', '0'] });
  process.kill((await getJson(`${host.url}/a/`)).pid, 'SIGKILL');
  await expect
    .poll(() => host.statusOf('a'))
    .toMatchObject({ status: 'error', reason: 'its process stopped listening' });
});

test('no component outlives a killed host, and the next start is clean', async () => {
  const dir = wrappedApp();
  const first = await startHost(dir);
  const { pid, env } = await getJson(`${first.url}/a/`);
  const wrapper = (await first.statusOf('a')).pid;
  await first.stop('SIGKILL');

  await expect.poll(() => [pid, wrapper].filter(isAlive)).toEqual([]);
  expect((await first.cli('status')).stderr).toContain('No host is running');
  const second = await startHost(dir, { args: ['--stop-timeout', '0'] });
  expect((await getJson(`${second.url}/a/`)).env.BLOCKLET_APP_ID).toBe(env.BLOCKLET_APP_ID);
});

test('SIGTERM lets a request finish and exits with 0', async () => {
  const host = await startHost(
    appOf({ a: { code: SERVER.replace('const reply', 'console.log(req.url); const reply') } }),
  );
  const reply = getJson(`${host.url}/a/slow?700`);
  await expect.poll(host.output).toContain('/slow?700');
  expect(await host.stop()).toBe(0);
  expect(isAlive((await reply).pid)).toBe(false);
});

test('a second host is refused, on the same data or the same port', async () => {
  const dir = appOf({ a: {} });
  const host = await startHost(dir);
  const sameData = await blockyard(['start', dir, '--port', '0']);
  expect(sameData).toMatchObject({ code: 1, stderr: expect.stringContaining(`Another host (process ${host.pid}`) });

  const { port } = new URL(host.url);
  const samePort = await blockyard(['start', dir, '--port', port, '--data', join(dir, 'other')]);
  expect(samePort).toMatchObject({ code: 1, stderr: expect.stringMatching(`Port ${port} .* in use.*--port`) });
  expect(await statusAt(`${host.url}/a/`)).toBe(200);
});

test('a component that ignores BLOCKLET_PORT gets an error that names it', async () => {
  const code = `require('node:http').createServer().listen(0)`;
  const host = await startHost(appOf({ a: { code, timeout: { start: 1 } } }));
  expect(host.output()).toContain('Listen on process.env.BLOCKLET_PORT');
  expect(await statusAt(`${host.url}/.well-known/service/health`)).toBe(503);
});

test("a component is bound to loopback, keeps its NODE_OPTIONS and gets none of the host's secrets", async () => {
  const code = SERVER.replace('pid:', 'bound: req.socket.server.address().address, pid:');
  const host = await startHost(appOf({ a: { code } }), {
    env: { NODE_OPTIONS: '--no-deprecation', BLOCKYARD_OWN: 'x' },
  });
  const { bound, env } = await getJson(`${host.url}/a/`);
  expect(bound).toBe('127.0.0.1');
  expect(env.NODE_OPTIONS).toMatch(/^--no-deprecation --require /);
  expect(env).not.toHaveProperty('BLOCKYARD_OWN');
  expect(env).not.toHaveProperty('BLOCKLET_APP_SK');
  for (const file of ['.', 'host.db', 'sealing.key', 'control.json']) {
    expect(statSync(join(host.data, file)).mode & 0o077, file).toBe(0);
  }
});

test('logs rotate, and one that cannot be written restarts nothing', async () => {
  const flood = `for (let i = 0; i < 2500; i++) console.log(i, 'x'.repeat(1000));${SERVER}`;
  const dir = appOf({ a: { code: flood }, b: { code: `console.log('hello');${SERVER}` } });
  const { components } = JSON.parse((await blockyard(['check', dir, '--json'])).stdout);
  const [logsOfA, logsOfB] = components.map(({ did }) => join(dir, '.blockyard/logs', did));
  writeFiles(logsOfB, { 'output.log/in-the-way': '' });
  const host = await startHost(dir, { args: ['--log-size', '1'] });

  await expect.poll(() => readdirSync(logsOfA)).toContain('output.log.2');
  await expect.poll(async () => (await host.cli('logs', 'a', '-n', '1')).stdout).toContain('"2499 xxx');
  const lines = (await host.cli('logs', 'a', '-n', '2500')).stdout.trim().split('\n');
  expect(lines.map((line) => Number.parseInt(JSON.parse(line).msg, 10))).toEqual([...Array(2500).keys()]);
  expect(host.output()).toContain('Lines go to the console only');
  expect(await host.statusOf('b')).toMatchObject({ status: 'running', restarts: 0 });
});
