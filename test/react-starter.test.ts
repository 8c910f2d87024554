import { execFileSync } from 'node:child_process';
import { existsSync, mkdirSync, mkdtempSync, readFileSync, realpathSync, rmSync, symlinkSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import type { Page } from 'playwright-core';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { createOwner } from './support/accounts.ts';
import { statusAt } from './support/apps.ts';
import { openPage, seriousViolations } from './support/browser.ts';
import { tempFolder, writeFiles } from './support/folders.ts';
import { blockyard, startHost } from './support/host.ts';

const MODULES = fileURLToPath(new URL('../node_modules', import.meta.url));
const work = realpathSync(mkdtempSync(join(tmpdir(), 'blockyard-react-')));
const dir = join(work, 'shop');

const read = (file: string) => readFileSync(join(dir, file), 'utf8');
const edit = (file: string, from: string, to: string) => writeFiles(dir, { [file]: read(file).replace(from, to) });

// In place of `npm install`: Blockyard comes from the app's tarball, and the other packages from this checkout.
beforeAll(async () => {
  expect(await blockyard(['init', dir, '--template', 'react'])).toMatchObject({ code: 0, stderr: '' });
  const tarball = JSON.parse(read('package.json')).dependencies.blockyard.replace(/^file:/, '');
  mkdirSync(join(dir, 'node_modules/blockyard'), { recursive: true });
  execFileSync('tar', ['-xzf', tarball, '--strip-components=1', '-C', 'node_modules/blockyard'], { cwd: dir });
  symlinkSync(join(MODULES, '.bin'), join(dir, 'node_modules/.bin'));
  symlinkSync(MODULES, join(work, 'node_modules'));
});
afterAll(() => rmSync(work, { recursive: true, force: true }));

/** Runs the starter as a component at /shop. */
function startMounted(command: 'start' | 'dev') {
  const manifest = { name: 'app', components: [{ name: 'shop', mountPoint: '/shop', source: { path: dir } }] };
  const app = tempFolder({ 'blocklet.yml': JSON.stringify(manifest) });
  return startHost(app, { command, data: join(dir, '.blockyard', command) });
}

async function callApiAsOwner(page: Page, host: Awaited<ReturnType<typeof startHost>>) {
  const { cookies } = await createOwner(host);
  await page.context().addCookies([...cookies].map(([name, value]) => ({ name, value, url: host.url })));
  await page.goto(`${host.url}/shop/some/page`);
  await page.getByRole('button', { name: 'Call the API' }).click();
  await page.getByText('Hello, Test Owner. Your role is owner.').waitFor();
}

test('it type-checks, and keeps its data out of git', () => {
  expect(execFileSync(join(MODULES, '.bin/tsc'), { cwd: dir, encoding: 'utf8' })).toBe('');
  expect(read('.gitignore')).toContain('.blockyard');
});

test('without npm, init says so and writes nothing', async () => {
  const other = join(tempFolder(), 'app');
  const { code, stderr } = await blockyard(['init', other, '--template', 'react'], { env: { PATH: other } });
  expect([code, existsSync(other)]).toEqual([1, false]);
  expect(stderr).toContain('needs npm');
});

test('`start` builds it and serves it', async (context) => {
  const page = await openPage(context);
  const host = await startMounted('start');
  await page.goto(`${host.url}/shop/`);
  await page.getByRole('main').getByRole('button', { name: 'Sign in' }).waitFor();
  expect(await seriousViolations(page)).toEqual([]);
  await callApiAsOwner(page, host);
});

test('under `dev`, a front-end edit is hot, and only a server edit restarts', async (context) => {
  const page = await openPage(context);
  const host = await startMounted('dev');
  await callApiAsOwner(page, host);
  expect(await statusAt(`${host.url}/shop/.blockyard/dev/sealing.key`)).toBe(403);

  edit('src/app.tsx', 'Your app is running', 'Edited');
  await page.getByRole('heading', { name: 'Edited' }).waitFor();
  // A reload would have lost the answer.
  expect(await page.locator('output').textContent()).toContain('Hello');

  edit('server.js', 'Hello', 'Goodbye');
  await expect.poll(() => host.output().match(/shop: running/g), { timeout: 30_000 }).toHaveLength(2);
  expect(host.output().match(/shop: \S+ changed/g)).toEqual(['shop: server.js changed']);
  // The page reloads when Vite's connection is back.
  await page.getByText('You are signed in as').waitFor();
  await page.getByRole('button', { name: 'Call the API' }).click();
  await page.getByText('Goodbye, Test Owner').waitFor();
});
