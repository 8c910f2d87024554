import { existsSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { appOf, getJson, manifestOf, SERVER, statusAt } from './support/apps.ts';
import { writeFiles } from './support/folders.ts';
import { startHost } from './support/host.ts';

const HOOKS = ['preInstall', 'postInstall', 'preFlight', 'preStart', 'preStop', 'preUninstall'];
const scripts = Object.fromEntries(HOOKS.map((hook) => [hook, 'echo $BLOCKLET_HOOK_NAME >> ../trace']));
const tracing = (word) => `require('node:fs').appendFileSync('../trace', '${word}\\n');`;

function takeTrace(dir) {
  const words = readFileSync(join(dir, 'trace'), 'utf8').trim().replaceAll('\n', ' ');
  rmSync(join(dir, 'trace'));
  return words;
}

test('hooks and migrations run in order, each migration once', async () => {
  const migrations = Object.fromEntries(
    ['1.0.0', '1.2.0', '1.10.0', '3.0.0'].map((v) => [`a/migration/${v}.js`, tracing(v)]),
  );
  const dir = appOf({ a: { scripts } }, migrations);
  const host = await startHost(dir);
  expect(takeTrace(dir)).toBe('pre-install post-install pre-flight pre-start');

  writeFiles(dir, {
    'a/blocklet.yml': manifestOf('a', { version: '2.0.0', scripts }),
    'a/migration/1.10.0.js': 'process.exit(3)',
  });
  expect((await host.cli('component', 'restart', 'a')).stderr).toContain('migration 1.10.0 exited with code 3');
  expect(takeTrace(dir)).toBe('pre-install post-install pre-flight 1.2.0');

  writeFiles(dir, migrations);
  await host.cli('component', 'restart', 'a');
  expect(takeTrace(dir)).toBe('pre-flight 1.10.0 pre-start pre-stop');
  expect(await host.statusOf('a')).toMatchObject({ version: '2.0.0', status: 'running' });

  await host.cli('component', 'remove', 'a');
  expect(takeTrace(dir)).toBe('pre-stop pre-uninstall');
});

test('a failing or endless hook keeps its component down, and says why', async () => {
  const host = await startHost(
    appOf({
      a: { scripts: { preStart: 'echo broken >&2; exit 2' } },
      b: { scripts: { preInstall: 'sleep 60' }, timeout: { script: 1 } },
      c: { scripts: { postStart: 'exit 1' } },
    }),
  );
  expect((await host.status()).components).toMatchObject([
    { status: 'error', reason: 'its preStart hook exited with code 2', lastFailure: { stderr: ['broken'] } },
    { status: 'error', lastFailure: { message: expect.stringContaining('timeout.script') } },
    { status: 'running' },
  ]);
});

test('a component waits for one that it requires, and stops before it', async () => {
  const onStop = (name) =>
    `process.on('SIGTERM', () => setTimeout(() => { ${tracing(name)} process.exit(); }, ${name === 'web' ? 300 : 0}));${SERVER}`;
  const dir = appOf({
    web: { code: onStop('web'), components: [{ source: { path: '../db' }, required: true }] },
    db: { code: onStop('db'), scripts: { preStart: 'test -f ready' } },
  });
  const host = await startHost(dir);
  expect(await host.statusOf('web')).toMatchObject({ status: 'waiting', reason: 'it is waiting for db' });

  writeFiles(dir, { 'db/ready': '' });
  await host.cli('component', 'start', 'db');
  await expect.poll(() => statusAt(`${host.url}/web/`)).toBe(200);
  expect((await host.cli('component', 'remove', 'db')).stderr).toContain('web requires db');
  await host.stop();
  expect(takeTrace(dir)).toBe('web db');
});

test('additions and removals hold across starts, and data is kept', async () => {
  const dir = appOf(
    { a: {}, b: {} },
    { 'extra/blocklet.yml': 'name: extra\ngroup: static', 'extra/index.html': 'more' },
  );
  const first = await startHost(dir);
  const { BLOCKLET_DATA_DIR: dataDir } = (await getJson(`${first.url}/b/`)).env;
  writeFiles(dataDir, { kept: '' });
  expect((await first.cli('component', 'add', join(dir, 'extra'), '--mount', '/a')).stderr).toContain(
    'same mount point',
  );
  expect((await first.cli('component', 'add', join(dir, 'extra'), '--mount', '/more')).stdout).toBe('Added extra.\n');
  await first.cli('component', 'remove', 'b');
  await first.stop();

  const second = await startHost(dir);
  expect(await (await fetch(`${second.url}/more/`)).text()).toBe('more');
  expect(await statusAt(`${second.url}/b/`)).toBe(404);
  await second.cli('component', 'add', 'b');
  expect((await getJson(`${second.url}/b/`)).env.BLOCKLET_DATA_DIR).toBe(dataDir);
  expect(existsSync(join(dataDir, 'kept'))).toBe(true);
  expect(await second.cli('component', 'stop', 'nope')).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('It has: a, extra, b'),
  });
});
