// Installs the last commit as a user would, from a tarball and from a git URL, and runs the starter app and the tutorial.
import { execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, mkdtempSync, readFileSync, rmSync, symlinkSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { promisify } from 'node:util';
import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest';
import { openPage } from './support/browser.ts';
import { tempFolder, writeFiles } from './support/folders.ts';
import { followTutorial } from './support/tutorial.ts';

const ROOT = fileURLToPath(new URL('..', import.meta.url));
const MAX_PACKAGES = 150;
// Long enough to compile SQLite twice, which happens if the registry has a newer version than the lock file.
const INSTALL_TIMEOUT = 15 * 60_000;

const work = mkdtempSync(join(tmpdir(), 'blockyard-package-'));
const clone = join(work, 'clone');
let tarball: string;

// `npm run` describes this checkout in variables, which a user's shell does not have.
const isFromNpmRun = (name) =>
  /^npm_(package_|lifecycle_|config_(local_prefix|allow_scripts|omit_lockfile))/.test(name);
const env = {
  ...Object.fromEntries(Object.entries(process.env).filter(([name]) => !isFromNpmRun(name))),
  npm_config_better_sqlite3_local_prebuilds: work,
};

async function run(cwd, command, ...args) {
  try {
    return (await promisify(execFile)(command, args, { cwd, env, maxBuffer: 64 * 1024 * 1024 })).stdout;
  } catch (error) {
    throw new Error(`${error.message}\n${error.stdout}`);
  }
}

const readJson = (path) => JSON.parse(readFileSync(join(ROOT, path), 'utf8'));
const lockedVersion = (name) => `${name}@${readJson(`node_modules/${name}/package.json`).version}`;
// Without its own package.json, npm would install into any parent folder that has one.
const emptyProject = () => tempFolder({ 'package.json': '{}' });

/** The install script of better-sqlite3 still runs, but finds this checkout's binary and so skips a long compile. */
async function offerSqliteBinary() {
  const dir = join(ROOT, 'node_modules/better-sqlite3');
  const { version } = readJson('node_modules/better-sqlite3/package.json');
  const name = `better-sqlite3-v${version}-node-v${process.versions.modules}-${process.platform}-${process.arch}.tar.gz`;
  await run(dir, 'tar', '-czf', join(work, name), 'build/Release/better_sqlite3.node');
}

beforeAll(async () => {
  await offerSqliteBinary();
  // Packing rebuilds dist/, so it happens in a clone, which also shows that every file needed is committed.
  await run(work, 'git', 'clone', '--quiet', ROOT, clone);
  symlinkSync(join(ROOT, 'node_modules'), join(clone, 'node_modules'));
  const printed = await run(clone, 'npm', 'pack', '--pack-destination', work);
  tarball = join(work, printed.trim().split('\n').at(-1));
}, INSTALL_TIMEOUT);

afterAll(() => rmSync(work, { recursive: true, force: true }));

/** Runs `npx blockyard start <name>` until the test ends, and gives the URL that it prints. */
async function startApp(cwd, name) {
  const child = spawn('npx', ['--no', 'blockyard', 'start', name, '--port', '0'], { cwd, env, detached: true });
  const closed = once(child, 'close');
  onTestFinished(async () => {
    // To the whole group, as Ctrl-C would: npx starts a shell, which does not pass signals on.
    if (child.exitCode === null) process.kill(-child.pid, 'SIGINT');
    await closed;
  });
  let output = '';
  for (const stream of [child.stdout, child.stderr]) stream.setEncoding('utf8').on('data', (text) => (output += text));
  const announcement = /is ready at (http:\/\/[^\s"]+)/;
  await expect.poll(() => output, { timeout: 60_000 }).toMatch(announcement);
  return announcement.exec(output)[1];
}

test('publint finds nothing to warn of', async () => {
  await expect(run(ROOT, 'npx', '--no', 'publint', 'run', tarball, '--strict')).resolves.toContain('blockyard');
});

test.for([
  ['a tarball', () => tarball],
  ['a git URL', () => `git+${pathToFileURL(clone)}`],
])(
  'installed from %s, it runs the starter app and the tutorial',
  { timeout: INSTALL_TIMEOUT },
  async ([source, spec], context) => {
    const page = await openPage(context);
    const dir = emptyProject();
    await run(dir, 'npm', 'install', '--no-audit', '--no-fund', spec());

    const packages = (await run(dir, 'npm', 'ls', '--all', '--parseable')).trim().split('\n').slice(1);
    console.info(`From ${source}: ${packages.length} packages`);
    expect(packages).toContain(join(dir, 'node_modules/blockyard'));
    expect(packages.length).toBeLessThanOrEqual(MAX_PACKAGES);
    expect(existsSync(join(dir, 'node_modules/blockyard/blocklet.schema.json'))).toBe(true);

    await run(dir, 'npx', '--no', 'blockyard', 'init', 'starter');
    const url = await startApp(dir, 'starter');
    expect(await (await fetch(url)).text()).toContain('<h1>starter</h1>');
    expect(await (await fetch(new URL('/api/greeting', url))).json()).toMatchObject({ greeting: expect.any(String) });

    await run(dir, 'npm', 'install', '--no-audit', '--no-fund', '--no-save', lockedVersion('express'));
    await followTutorial(page, dir, join(dir, 'node_modules/.bin/blockyard'));
  },
);

test("every entry passes a consumer's strict type check", { timeout: INSTALL_TIMEOUT }, async () => {
  const dir = emptyProject();
  const types = ['@types/node', '@types/express', '@types/react', 'vite'].map(lockedVersion);
  await run(dir, 'npm', 'install', '--no-audit', '--no-fund', '--ignore-scripts', tarball, ...types);
  const entries = Object.keys(readJson('package.json').exports).filter((path) => !/\.json$|^\.\/types$/.test(path));
  const imports = entries.map((path, index) => `export * as entry${index} from 'blockyard${path.slice(1)}';\n`);
  const program = imports.join('') + readFileSync(join(ROOT, 'test/support/consumer.ts.txt'), 'utf8');
  writeFiles(dir, { 'esm.mts': program, 'commonjs.cts': program });

  for (const module of ['nodenext', 'preserve']) {
    const compilerOptions = { module, strict: true, noEmit: true, types: ['node', 'blockyard/types'] };
    writeFiles(dir, { 'tsconfig.json': JSON.stringify({ compilerOptions, include: ['*.mts', '*.cts'] }) });
    expect(await run(ROOT, 'npx', '--no', '--', 'tsc', '--project', dir)).toBe('');
  }
});
