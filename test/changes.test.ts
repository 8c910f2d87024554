import { existsSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test, vi } from 'vitest';
import { appOf, getJson, manifestOf, SERVER, statusAt } from './support/apps.ts';
import { writeFiles } from './support/folders.ts';
import { startHost } from './support/host.ts';

/** A hook that leaves the file `held`, and does not end while the file `hold` exists. */
const HOLDING = 'while [ -e ../hold ]; do touch ../held; sleep 0.05; done';
const listing = (name, required) => [{ name, required, source: { path: `../${name}` } }];
const until = (check) => vi.waitFor(check, { timeout: 10_000 });
const untilHeld = (dir) => until(() => expect(existsSync(join(dir, 'held'))).toBe(true));

test.each(['stop', 'remove'])('%s cancels a start that waits for a required component', async (action) => {
  const dir = appOf({ a: { components: listing('b', true) }, b: { scripts: { preStart: HOLDING } } });
  const host = await startHost(dir);
  await host.cli('component', 'stop', 'a');
  await host.cli('component', 'stop', 'b');
  writeFiles(dir, { hold: '' });
  const start = host.cli('component', 'start', 'a');
  await untilHeld(dir);
  expect((await host.cli('component', action, 'a')).code).toBe(0);
  rmSync(join(dir, 'hold'));
  expect(await start).toMatchObject({ code: 1, stderr: expect.stringContaining('a was stopped') });
});

test('a component cannot be started while it is being removed', async () => {
  const dir = appOf({ a: { scripts: { preUninstall: HOLDING } } }, { hold: '' });
  const host = await startHost(dir);
  const removal = host.cli('component', 'remove', 'a');
  await untilHeld(dir);
  const start = await host.cli('component', 'start', 'a');
  rmSync(join(dir, 'hold'));
  expect(start).toMatchObject({ code: 1, stderr: expect.stringContaining('a is being removed') });
  expect((await removal).code).toBe(0);
});

test('a removal holds for a component that was added, and later listed too', async () => {
  const dir = appOf({ a: {}, b: {} });
  const both = readFileSync(join(dir, 'blocklet.yml'), 'utf8');
  writeFiles(dir, { 'blocklet.yml': 'name: app\ncomponents: [{ name: a, source: { path: a } }]' });
  const host = await startHost(dir);
  expect((await host.cli('component', 'add', join(dir, 'b'), '--mount', '/b')).code).toBe(0);
  writeFiles(dir, { 'blocklet.yml': both });
  expect((await host.cli('component', 'remove', 'b')).code).toBe(0);
  await host.stop();
  expect(await statusAt(`${(await startHost(dir)).url}/b/`)).toBe(404);
});

test('a component that was added again still stops after one that lists it', async () => {
  const dir = appOf({
    a: { components: listing('b', false), scripts: { preStop: 'sleep 0.3; echo a >> ../trace' } },
    b: { scripts: { preStop: 'echo b >> ../trace' } },
  });
  const host = await startHost(dir);
  await host.cli('component', 'remove', 'b');
  await host.cli('component', 'add', 'b');
  await host.cli('component', 'restart', 'a');
  rmSync(join(dir, 'trace'));
  await host.stop();
  expect(readFileSync(join(dir, 'trace'), 'utf8')).toBe('a\nb\n');
});

test('dev applies an edit that was made while a manifest was faulty', async () => {
  const dir = appOf({ a: {}, b: {} });
  const host = await startHost(dir, { command: 'dev' });
  const { pid } = await getJson(`${host.url}/a/`);
  writeFiles(dir, { 'b/blocklet.yml': manifestOf('b', { main: 'absent.js' }), 'a/index.js': `${SERVER}// edited` });
  await until(() => expect(host.output()).toContain('absent.js'));
  writeFiles(dir, { 'b/blocklet.yml': manifestOf('b') });
  await until(async () => expect((await getJson(`${host.url}/a/`)).pid).not.toBe(pid));
});
