// `blockyard/vite` and `blockyard/types`, with the real bundler and compiler.
import { execFile } from 'node:child_process';
import { cpSync, mkdirSync, readdirSync, readFileSync, symlinkSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { expect, test } from 'vitest';
import { appOf, statusAt } from './support/apps.ts';
import { type Files, tempFolder, writeFiles } from './support/folders.ts';
import { startHost } from './support/host.ts';

const ROOT = fileURLToPath(new URL('..', import.meta.url));
const CONFIG = "import blockyard from 'blockyard/vite';\nexport default { plugins: [blockyard()] };";
const INSTALLED = {
  'node_modules/@blocklet/meta/package.json': '{"name":"@blocklet/meta"}',
  'node_modules/@blocklet/meta/lib/did.js': 'export const origin = "installed";',
  'node_modules/@blocklet/meta/lib/did.d.ts': 'export const origin: "installed";',
};

/** Links Blockyard into a folder, beside a React of the folder's own. */
function install(dir: string) {
  const links = { blockyard: '', vite: 'node_modules/vite', '@types': 'node_modules/@types' };
  for (const [name, target] of Object.entries(links)) {
    mkdirSync(dirname(join(dir, 'node_modules', name)), { recursive: true });
    symlinkSync(join(ROOT, target), join(dir, 'node_modules', name));
  }
  for (const name of ['react', 'react-dom', 'scheduler']) {
    cpSync(join(ROOT, 'node_modules', name), join(dir, 'node_modules', name), { recursive: true });
  }
  writeFiles(dir, { 'package.json': '{"type":"module"}', 'vite.config.js': CONFIG });
  return dir;
}

function run(cwd: string, tool: string, ...args: string[]) {
  const env = { ...process.env, NODE_ENV: 'production', NO_COLOR: '1' };
  return new Promise<{ isOk: boolean; output: string }>((resolve) =>
    execFile(join(ROOT, 'node_modules/.bin', tool), args, { cwd, env }, (error, stdout, stderr) =>
      resolve({ isOk: !error, output: stdout + stderr }),
    ),
  );
}

const pageOf = (code: string): Files => ({
  'index.html': '<script type="module" src="/main.js"></script>',
  'main.js': code,
});

test('every name of a component leads to one copy, on one React, and an installed package wins', async () => {
  const code = `
    import Dashboard from '@arcblock/blocklet-ui-react/lib/Dashboard';
    import Header from '@blocklet/ui-react/lib/Header';
    import * as ours from 'blockyard/ui-react';
    import { origin } from '@blocklet/meta/lib/did';
    import { useState } from 'react';
    console.log(Dashboard, Header, ours, origin, useState);`;
  const dir = install(tempFolder({ ...pageOf(code), ...INSTALLED }));
  expect(await run(dir, 'vite', 'build', '--sourcemap')).toEqual({
    isOk: true,
    output: expect.not.stringContaining('use client'),
  });

  const map = readdirSync(join(dir, 'dist/assets')).find((name) => name.endsWith('.js.map')) as string;
  const { sources } = JSON.parse(readFileSync(join(dir, 'dist/assets', map), 'utf8'));
  const matching = (pattern: RegExp) => sources.filter((source: string) => pattern.test(source));
  expect(matching(/react\.production/)).toEqual(['../../node_modules/react/cjs/react.production.js']);
  expect(matching(/dist\/ui\//)).not.toEqual([]);
  expect(readFileSync(join(dir, 'dist/assets', map.replace('.map', '')), 'utf8')).toMatch(/["`]installed["`]/);
});

test('a linked Blockyard gives no warning about "use client" with preserveSymlinks either', async () => {
  const dir = install(tempFolder(pageOf("import Header from 'blockyard/ui-react/Header'; console.log(Header);")));
  writeFiles(dir, { 'vite.config.js': CONFIG.replace('plugins:', 'resolve: { preserveSymlinks: true }, plugins:') });
  expect(await run(dir, 'vite', 'build')).toEqual({ isOk: true, output: expect.not.stringContaining('use client') });
});

test.for([
  [pageOf("import '@blocklet/ui-react/lib/Nothing';"), 'Blockyard lacks it'],
  [{ 'index.html': '<img src="/hero.png">', 'public/hero.png': '', 'blocklet.yml': 'name: site' }, 'Move it into'],
] as const)('a build that would not work fails and says why: %#', async ([files, cure]) => {
  const { isOk, output } = await run(install(tempFolder(files)), 'vite', 'build');
  expect(isOk).toBe(false);
  expect(output).toContain(cure);
});

test('a static site is built once for any mount point, and has the dev server under `blockyard dev`', async () => {
  const app = appOf({
    site: { main: 'dist', group: 'static', scripts: { dev: 'node node_modules/vite/bin/vite.js' } },
  });
  const dir = install(join(app, 'site'));
  writeFiles(dir, pageOf('console.log("the page");'));
  expect(await run(dir, 'vite', 'build')).toMatchObject({ isOk: true });

  for (const command of ['start', 'dev'] as const) {
    // Within the project, and under a name that means something in a glob.
    const host = await startHost(app, { command, data: join(dir, '.data (1)') });
    const page = `${host.url}/site/deep/link`;
    const html = await (await fetch(page, { headers: { accept: 'text/html' } })).text();
    const addresses = [...html.matchAll(/src="([^"]+)"/g)].map(([, src]) => new URL(src as string, page));
    const scripts = await Promise.all(addresses.map(async (url) => (await fetch(url)).text()));
    expect(scripts).toContainEqual(expect.stringContaining('"prefix":"/site/"'));
    expect(scripts).toContainEqual(expect.stringContaining('the page'));
    expect(await statusAt(`${host.url}/site/.data (1)/sealing.key`)).toBe(command === 'dev' ? 403 : 404);
    await host.stop();
  }
});

test.for(['preserve', 'nodenext'])('the published names type-check with module %s', async (module) => {
  const compilerOptions = { module, strict: true, noEmit: true, skipLibCheck: true, jsx: 'react-jsx' };
  const files = {
    ...INSTALLED,
    'tsconfig.json': JSON.stringify({
      compilerOptions: { ...compilerOptions, types: ['node', 'blockyard/types'] },
      include: ['*.tsx'],
    }),
    'right.tsx': `
      import Dashboard from '@arcblock/blocklet-ui-react/lib/Dashboard';
      import Header from '@blocklet/ui-react/lib/Header';
      import config, { env } from '@blocklet/sdk/lib/config';
      import component from '@blocklet/sdk/component';
      import middlewares from '@blocklet/sdk/middlewares';
      import { initLocalStorageServer } from '@blocklet/uploader-server';
      export { Uploader } from '@blocklet/uploader';
      import { origin } from '@blocklet/meta/lib/did.js';
      export const used = [config.env, env.appName.length, component.call, middlewares.csrf(), initLocalStorageServer];
      export const installed: 'installed' = origin;
      export const page = <Dashboard><Header brand="Shop" /></Dashboard>;`,
    'interfaces.tsx': `
      import { getPermanentDid } from '@blocklet/meta/lib/did-utils';
      import { call } from '@blocklet/sdk/component';
      import { publish } from '@blocklet/sdk/service/eventbus';
      interface Trace { 'x-trace': string }
      interface Order { object: { total: number }; note: string }
      declare const headers: Trace, data: Order;
      export const did: string = getPermanentDid({ did: 'z1' });
      export const reply = call({ name: 'shop', path: '/', params: 'page=2', headers });
      export const total: number = (await publish('order.placed', { time: new Date(), data })).data.object.total;
      await publish('order.placed', { data: { object: 1, previous_attributes: {} } });`,
    'wrong.tsx': [
      "import Header from '@blocklet/ui-react/lib/Header';",
      "import { env } from '@blocklet/sdk/config';",
      "export { nothing } from '@blocklet/sdk/lib/nothing';",
      'export const name: number = env.appName;',
      'export const header = <Header align="middle" />;',
    ].join('\n'),
  };
  const { output } = await run(install(tempFolder(files)), 'tsc', '--pretty', 'false');
  const errors = [...output.matchAll(/^(?:(\S+)\((\d+),\d+\): )?error (\w+)/gm)].map((match) =>
    match.slice(1).join(' '),
  );
  expect(errors, output).toEqual(['wrong.tsx 3 TS2307', 'wrong.tsx 4 TS2322', 'wrong.tsx 5 TS2322']);
});
