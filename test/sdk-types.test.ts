// What the compiler gives the callbacks of the middlewares, in a project with Express's types and in one without.
import { spawnSync } from 'node:child_process';
import { cpSync, mkdirSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { expect, test } from 'vitest';
import { tempFolder } from './support/folders.ts';

const ROOT = fileURLToPath(new URL('..', import.meta.url));

const IMPORTS = `
  import { createServer } from 'node:http';
  import { csrf, fallback, sitemap } from 'blockyard/sdk/middlewares';
  import * as files from 'blockyard/uploader-server';`;

const ON_A_PLAIN_SERVER = `
  createServer(sitemap((write, req) => write(String(req.url))));
  createServer(files.initLocalStorageServer({ path: '.', onUploadFinish: (req) => req.headers.host }).handle);
  const middlewares = [
    csrf({ verifyToken: (req, res) => req.method && res.statusCode }),
    fallback('index.html', { getPageData: (req) => ({ title: req.url }) }),
    files.initDynamicResourceMiddleware({ resourcePaths: [], setHeaders: (res) => res.setHeader('a', 'b') }),
    files.initStaticResourceMiddleware(),
  ];
  createServer((req, res) => middlewares.map((each) => each(req, res, () => {})));
  // @ts-expect-error
  sitemap((write, req) => write(req.nothing));`;

/** Blockyard is copied, so that it finds only these packages, and not those of its own tests. */
function compile(code: string, packages: string[]) {
  const compilerOptions = { module: 'preserve', strict: true, noEmit: true, types: ['node'] };
  const dir = tempFolder({ 'main.ts': IMPORTS + code, 'tsconfig.json': JSON.stringify({ compilerOptions }) });
  for (const path of ['package.json', ...['sdk', 'files', 'protocol', 'identity'].map((name) => `dist/${name}`)]) {
    cpSync(join(ROOT, path), join(dir, 'node_modules/blockyard', path), { recursive: true });
  }
  mkdirSync(join(dir, 'node_modules/@types'));
  for (const name of packages) symlinkSync(join(ROOT, 'node_modules', name), join(dir, 'node_modules', name));
  const { status, stdout } = spawnSync(join(ROOT, 'node_modules/.bin/tsc'), { cwd: dir, encoding: 'utf8' });
  return { status, stdout };
}

test("callbacks get Express's request and response, wherever the middleware is made", () => {
  const code = `
    import express from 'express';
    import type { FallbackOptions, SitemapGenerator } from 'blockyard/sdk/middlewares';
    const app = express();
    app.get('/sitemap.xml', sitemap(async (write, req) => write({ url: req.path })));
    app.use('/app', fallback('index.html', { getPageData: (req) => ({ title: req.path }) }));
    app.use('/api', csrf({ generateToken: (req, res) => res.locals.generateToken(req, res) }));
    const uploads = files.initLocalStorageServer({ path: '.', onUploadFinish: (req, res) => res.json(req.query) });
    const images = files.initDynamicResourceMiddleware({ resourcePaths: [], setHeaders: (res) => res.set('a', 'b') });
    const packs = files.initStaticResourceMiddleware({ options: { setHeaders: (res) => res.set('a', 'b') } });
    app.use('/files', uploads.handle, images, packs);
    const options: FallbackOptions = { getPageData: (req) => ({ title: req.path }) };
    const pages: SitemapGenerator = (write, req) => write(req.path);
    app.use(fallback('index.html', options), sitemap(pages));
    ${ON_A_PLAIN_SERVER}`;
  expect(compile(code, ['@types/node', '@types/express'])).toEqual({ status: 0, stdout: '' });
});

test.for([[[]], [['express']]])("callbacks get Node's without those types, beside %j", ([packages = []]) => {
  const code = `${ON_A_PLAIN_SERVER}
    // @ts-expect-error
    sitemap((write, req) => write(req.path));`;
  expect(compile(code, ['@types/node', ...packages])).toEqual({ status: 0, stdout: '' });
});
