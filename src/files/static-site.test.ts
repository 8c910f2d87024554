import { renameSync, symlinkSync, utimesSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { tempFolder, writeFiles } from '../../test/support/folders.ts';
import { component, startGateway } from '../../test/support/gateway.ts';

const browser = { headers: { accept: 'text/html,*/*;q=0.8' } };

/** The site lies in a dot folder, as an installed one may. */
async function site(files, mountPoint = '/blog') {
  const outside = tempFolder({ 'secret.txt': 'secret' });
  const dir = join(outside, '.apps', 'site');
  writeFiles(dir, { 'index.html': 'shell', ...files });
  const gateway = await startGateway([
    component('site', mountPoint, { dir, runtime: { kind: 'static', root: dir } }),
    component('api', '/api', { dir: join(dir, 'parts', 'api') }),
    component('parent', '', { dir: outside }),
  ]);
  return { ...gateway, dir, outside };
}

it('serves files with their type, ranges and revalidation', async () => {
  const { send } = await site({
    'app.JS': '0123456789',
    '报告 100%.txt': 'report',
    'cafe\u0301.txt': 'coffee',
    empty: '',
  });
  const reply = await send('/blog/app.JS?v=1');
  expect(reply).toMatchObject({ text: '0123456789', headers: { 'content-type': 'text/javascript; charset=utf-8' } });
  expect((await send('/blog/app.JS', { headers: { 'if-none-match': reply.headers.etag } })).status).toBe(304);
  expect(await send('/blog/app.JS', { headers: { range: 'bytes=2-4' } })).toMatchObject({ status: 206, text: '234' });
  expect(await send('/blog/app.JS', { headers: { range: 'bytes=20-' } })).toMatchObject({
    status: 416,
    headers: { 'content-range': 'bytes */10' },
  });
  expect(await send('/blog/app.JS', { method: 'HEAD' })).toMatchObject({
    text: '',
    headers: { 'content-length': '10' },
  });
  expect(await send('/blog/app.JS', { method: 'POST' })).toMatchObject({
    status: 405,
    headers: { allow: 'GET, HEAD' },
  });
  expect((await send(encodeURI('/blog/报告 100%.txt'))).text).toBe('report');
  expect((await send(encodeURI('/blog/caf\u00e9.txt'))).text).toBe('coffee');
  expect(await send('/blog/empty')).toMatchObject({ status: 200, text: '' });
});

it('gives the shell for pages, and 404 for missing assets', async () => {
  const { send } = await site({ 'users/readme.txt': '' });
  for (const path of ['/blog/', '/blog/users', '/blog/users/42', '/blog/users/jo.doe']) {
    expect(await send(path, browser), path).toMatchObject({ text: 'shell', headers: { 'cache-control': 'no-cache' } });
  }
  expect((await send('/blog/users/42')).text).toBe('shell');
  expect((await send('/blog/users/42', { headers: { accept: 'application/json' } })).status).toBe(404);
  expect(await send('/blog/assets/old.abc123.js', browser)).toMatchObject({
    status: 404,
    headers: { 'cache-control': 'no-store' },
  });
});

it("keeps the prefix and the query when it adds a folder's slash, and stays on the site", async () => {
  const { send } = await site({ 'docs/index.html': 'docs' });
  expect((await send('/blog/docs?x=1', { headers: { 'x-path-prefix': '/evil' } })).headers.location).toBe(
    '/blog/docs/?x=1',
  );
  expect((await send('/blog/docs/')).text).toBe('docs');
  const atRoot = await site({ 'example.test/index.html': '' }, '/');
  expect((await atRoot.send('//example.test')).headers.location).toBe('/example.test/');
});

it('serves .well-known, and nothing private', async () => {
  const hidden = [
    '.env',
    '.git/config',
    '.well-known/.key',
    'blocklet.yml',
    'blocklet.yml.gz',
    'node_modules/a/LICENSE',
    'parts/api/server',
  ];
  const files = Object.fromEntries(hidden.map((name) => [name, 'secret']));
  const { send, logs } = await site({ ...files, '.well-known/assetlinks.json': '[]', 'parts/api-notes': 'notes' });
  expect((await send('/blog/.well-known/assetlinks.json')).text).toBe('[]');
  expect((await send('/blog/parts/api-notes')).text).toBe('notes');
  for (const path of [
    ...hidden,
    '%2Eenv',
    '/blocklet.yml',
    'Blocklet.YML',
    '..%2F..%2Fsecret.txt',
    'a%00',
    '%zz',
    `${'x'.repeat(300)}.js`,
  ]) {
    expect((await send(`/blog/${path}`, browser)).status, path).toBe(404);
  }
  expect(logs).toEqual([]);
});

it('follows only links that stay among the public files', async () => {
  const { send, dir, outside } = await site({ 'real.txt': 'real', '.env': 'secret' });
  const links = {
    'in.txt': 'real.txt',
    'out.txt': join(outside, 'secret.txt'),
    up: outside,
    'env.txt': '.env',
    'loop.txt': 'loop.txt',
  };
  for (const [name, target] of Object.entries(links)) symlinkSync(target, join(dir, name));
  expect((await send('/blog/in.txt')).text).toBe('real');
  for (const path of ['out.txt', 'up/secret.txt', 'env.txt', 'loop.txt']) {
    expect((await send(`/blog/${path}`)).status, path).toBe(404);
  }
});

it('notices a file replaced by one of the same size and date', async () => {
  const { send, dir } = await site({ 'a.txt': 'old', 'next.txt': 'new' });
  for (const name of ['a.txt', 'next.txt']) utimesSync(join(dir, name), 499162500, 499162500);
  const { etag, 'last-modified': date } = (await send('/blog/a.txt')).headers;
  renameSync(join(dir, 'next.txt'), join(dir, 'a.txt'));
  expect((await send('/blog/a.txt', { headers: { 'if-none-match': etag, 'if-modified-since': date } })).text).toBe(
    'new',
  );
});
