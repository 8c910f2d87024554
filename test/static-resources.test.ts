import { createRequire } from 'node:module';
import { join } from 'node:path';
import express5 from 'express';
import express4 from 'express4';
import { describe, expect, it } from 'vitest';
import { stringify } from 'yaml';
import { appOf, statusAt } from './support/apps.ts';
import { serveFiles } from './support/files.ts';
import { tempFolder } from './support/folders.ts';
import { startHost } from './support/host.ts';
import { joinApp } from './support/sdk.ts';

const require = createRequire(import.meta.url);
require('../dist/compat/register.js');
const { initStaticResourceMiddleware } = require('@blocklet/uploader-server');
const { ImageBinDid } = require('@blocklet/uploader-server/constants');
const { ComponentStatus } = require('../dist/protocol/registry.js');

/** A component with one bundle, at `<the DID that it is for>/<type>`. */
function provider(did, bundle, files, status = ComponentStatus.running) {
  const dir = tempFolder(Object.fromEntries(Object.entries(files).map(([name, text]) => [`${bundle}/${name}`, text])));
  return { did, name: `${did}-name`, status, resourcesV2: [{ path: join(dir, bundle) }] };
}

const IMAGES = `${ImageBinDid}/imgpack`;

describe.each([
  [4, express4],
  [5, express5],
])('on Express %i', (_, express) => {
  const serve = (options) => serveFiles(express().use(initStaticResourceMiddleware({ express, ...options })));

  it('serves a type from every running component that provides it', async () => {
    joinApp([
      provider('zA', IMAGES, { 'example.png': 'a', 'both.png': 'a', 'sub/deep.svg': 'deep', '.env': '' }),
      provider('zB', 'zCaller/imgpack', { 'both.png': 'b' }),
      provider('zC', IMAGES, { 'stopped.png': '' }, ComponentStatus.stopped),
      provider('zD', 'zCaller/fonts', { 'a.woff': '' }),
    ]);
    const { get, read } = await serve({ resourceTypes: ['imgpack'] });
    expect(await get('/example.png')).toMatchObject({
      text: 'a',
      headers: { 'content-type': 'image/png', 'cache-control': 'public, max-age=31536000, immutable' },
    });
    expect([await read('/both.png'), await read('/sub/deep.svg')]).toEqual(['b', 'deep']);
    for (const path of ['/stopped.png', '/a.woff', '/.env', '/deep.svg']) expect(await read(path), path).toBe(404);
  });

  it('takes folders, lists and cache options for each type', async () => {
    const pictures = { 'public/images/a.png': 'a', 'public/images/a.txt': '', 'top.png': '' };
    const theme = { 'css/t.css': 'css', 'css/t.css.map': '', 'fonts/f.woff2': 'font', 'js/t.js': '' };
    joinApp([
      provider('zPack', IMAGES, pictures, ComponentStatus.stopped),
      provider('zTheme', 'zCaller/theme-assets', theme),
      provider('zOther', 'zCaller/theme-assets', { 'css/other.css': '' }),
    ]);
    const marker = (value) => (res) => res.set('x-from', value);
    const { get, read } = await serve({
      skipRunningCheck: true,
      resourceTypes: [
        { type: 'imgpack', did: ImageBinDid, folder: 'public/images', whitelist: ['.png', '.jpg', '.gif'] },
        {
          type: 'theme-assets',
          did: 'zTheme',
          folder: ['css', 'fonts'],
          blacklist: ['.map'],
          maxAge: '1h',
          immutable: false,
          setHeaders: marker('type'),
        },
      ],
      options: { maxAge: '7d', setHeaders: marker('options') },
    });
    expect((await get('/a.png')).headers).toMatchObject({
      'cache-control': 'public, max-age=604800, immutable',
      'x-from': 'options',
    });
    expect((await get('/t.css')).headers).toMatchObject({ 'cache-control': 'public, max-age=3600', 'x-from': 'type' });
    expect(await read('/f.woff2')).toBe('font');
    for (const path of ['/a.txt', '/top.png', '/t.css.map', '/t.js', '/other.css', '/css/t.css']) {
      expect(await read(path), path).toBe(404);
    }
  });

  it('keeps two instances apart, and follows a component that is updated', async () => {
    const fonts = provider('zFonts', 'zCaller/fonts', { font: 'font' });
    joinApp([provider('zPack', IMAGES, { image: 'old' }), fonts]);
    const [first, second] = [await serve(), await serve({ resourceTypes: [{ type: 'fonts', did: 'zFonts-name' }] })];
    expect([await first.read('/image'), await first.read('/font')]).toEqual(['old', 404]);
    expect([await second.read('/image'), await second.read('/font')]).toEqual([404, 'font']);
    joinApp([provider('zPack', IMAGES, { image: 'new' }), fonts]);
    expect(await first.read('/image')).toBe('new');
  });
});

it.each([
  ['imgpack', 'resourceTypes must be a list'],
  [[{ did: 'z' }], 'an object with such a type'],
  [[{ type: 'a', folder: '../b' }], 'must lie inside the bundle'],
])('refuses the resource types %j', (resourceTypes, message) => {
  expect(() => initStaticResourceMiddleware({ resourceTypes })).toThrow(message);
});

it('follows a pack that is added, stopped, started and removed on a running host', async () => {
  const code = `
    const express = require(${JSON.stringify(require.resolve('express'))});
    const { initStaticResourceMiddleware } = require('@blocklet/uploader-server');
    express()
      .use('/any', initStaticResourceMiddleware({ express, resourceTypes: ['imgpack'], skipRunningCheck: true }))
      .use(initStaticResourceMiddleware({ express, resourceTypes: ['imgpack'] }))
      .listen(process.env.BLOCKLET_PORT);`;
  const manifest = { name: 'pack', group: 'pack', resource: { bundles: [{ did: ImageBinDid, type: 'imgpack' }] } };
  const dir = appOf(
    { web: { code } },
    { 'pack/blocklet.yml': stringify(manifest), [`pack/resources/${IMAGES}/example.png`]: 'picture' },
  );
  const { url, cli } = await startHost(dir);
  const statuses = () => Promise.all(['/web', '/web/any'].map((base) => statusAt(`${url}${base}/example.png`)));

  expect(await statuses()).toEqual([404, 404]);
  for (const [command, target, expected] of [
    ['add', join(dir, 'pack'), [200, 200]],
    ['stop', 'pack', [404, 200]],
    ['start', 'pack', [200, 200]],
    ['remove', 'pack', [404, 404]],
  ]) {
    expect(await cli('component', command, target)).toMatchObject({ code: 0 });
    expect(await statuses(), command).toEqual(expected);
  }
});

it('sends no compressed file that the blacklist covers', async () => {
  joinApp([provider('zA', IMAGES, { 'a.css': 'plain', 'a.css.br': 'packed', 'a.css.map.gz': '' })]);
  const resourceTypes = [{ type: 'imgpack', blacklist: ['.map', '.br'] }];
  const { get, read } = await serveFiles(express5().use(initStaticResourceMiddleware({ resourceTypes })));
  expect([(await get('/a.css', { 'accept-encoding': 'br' })).text, await read('/a.css.map.gz')]).toEqual([
    'plain',
    404,
  ]);
});

it('refuses a setHeaders that is not a function', () => {
  expect(() => initStaticResourceMiddleware({ options: { setHeaders: {} } })).toThrow('setHeaders must be a function');
});

it("follows serve-static's options for the headers of a file", async () => {
  joinApp([provider('zA', IMAGES, { 'a.txt': 'whole' })]);
  const answerWith = async (options) => {
    const { get } = await serveFiles(express5().use(initStaticResourceMiddleware({ options })));
    const { text, headers } = await get('/a.txt', { range: 'bytes=0-1' });
    return [text, ['accept-ranges', 'cache-control', 'etag', 'last-modified'].filter((name) => name in headers)];
  };
  expect(await answerWith({ acceptRanges: false, etag: false })).toEqual(['whole', ['cache-control', 'last-modified']]);
  expect(await answerWith({ cacheControl: false, lastModified: false })).toEqual(['wh', ['accept-ranges', 'etag']]);
});
