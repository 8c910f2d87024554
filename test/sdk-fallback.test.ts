import { rmSync, utimesSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join, relative } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { runInNewContext } from 'node:vm';
import express5 from 'express';
import express4 from 'express4';
import fc from 'fast-check';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { appOf, statusAt } from './support/apps.ts';
import { tempFolder } from './support/folders.ts';
import { startHost } from './support/host.ts';
import { readHtml } from './support/html.ts';
import { serveApi, setVariables } from './support/sdk.ts';

const require = createRequire(import.meta.url);
require('../dist/compat/register.js');
const { fallback } = require('@blocklet/sdk/middlewares');

const TEMPLATE = `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<title>Old</title>
<meta name="description" content="Old">
<script src="__blocklet__.js"></script>
</head>
<body><p>Café €5</p></body>
</html>
`;

async function serve(options = {}, template: string | Uint8Array = TEMPLATE, express = express5) {
  const root = tempFolder({ 'index.html': template, 'app.js': 'run()' });
  const app = express()
    .use(express.static(root, { index: false }))
    .get('/api/user', (_req, res) => res.json({ name: 'A user' }))
    .use(fallback('index.html', { root, ...options }));
  const { url } = await serveApi(app);
  setVariables({
    BLOCKLET_APP_NAME: 'The app',
    BLOCKLET_APP_DESCRIPTION: 'What it does',
    BLOCKLET_APP_URL: 'https://site.test',
  });
  const get = (path = '/', headers = {}, method = 'GET') => fetch(url + path, { method, headers, redirect: 'manual' });
  const page = async (path = '/', headers = {}) => readHtml(await (await get(path, headers)).text());
  return { file: join(root, 'index.html'), get, page };
}

function captureLog(level: 'warn' | 'error') {
  const spy = vi.spyOn(console, level).mockImplementation(() => {});
  onTestFinished(() => spy.mockRestore());
  return () => spy.mock.calls.map((words) => words.join(' '));
}

function blockletOf(page: ReturnType<typeof readHtml>) {
  const window = {};
  for (const { text } of page.all('script')) runInNewContext(text, { window });
  return window.blocklet;
}

describe.each([
  [4, express4],
  [5, express5],
])('on Express %i', (_, express) => {
  const serveWith = (options = {}) => serve(options, TEMPLATE, express);
  const counting = () => {
    let calls = 0;
    return () => ({ title: `Call ${++calls}` });
  };

  it('describes a page with its data, and any other with the app', async () => {
    const data = {
      title: 'My Custom Page Title',
      description: 'A descriptive summary of my page.',
      ogImage: 'https://example.com/assets/my-og-image.png',
      embed: 'https://example.com/open-embed-config.json',
    };
    const { page } = await serveWith({ getPageData: async (req) => (req.path.startsWith('/posts/') ? data : {}) });
    const post = await page('/posts/7');
    expect([post.titles, post.embeds]).toEqual([[data.title], [data.embed]]);
    expect(post.meta('description')).toEqual([data.description]);
    expect(post.meta('og:url')).toEqual(['https://site.test/posts/7']);
    for (const kind of ['og', 'twitter']) {
      const values = ['title', 'description', 'image'].flatMap((name) => post.meta(`${kind}:${name}`));
      expect(values).toEqual([data.title, data.description, data.ogImage]);
    }
    const other = await page('/about?token=secret');
    expect([other.titles, other.meta('description')]).toEqual([['The app'], ['What it does']]);
    expect([other.embeds, other.meta('og:url'), other.meta('og:image')]).toEqual([[], [], []]);
    expect(other.all('style')).toMatchObject([{ parent: 'head', attributes: { id: 'blocklet-theme-style' } }]);
  });

  it('answers only requests for pages, and marks them for revalidation', async () => {
    const { get } = await serveWith();
    expect(await (await get('/app.js')).text()).toBe('run()');
    expect(await (await get('/api/user')).json()).toEqual({ name: 'A user' });
    for (const path of ['/assets/old.abc123.js', '/LOGO.PNG?v=2', '/.well-known/acme-challenge/a']) {
      const { status, headers } = await get(path, { accept: 'text/html' });
      expect([path, status, headers.get('cache-control')]).toEqual([path, 404, null]);
    }
    for (const accept of ['application/json', 'text/html;q=0, */*']) {
      expect((await get('/users/42', { accept })).status).toBe(404);
    }
    expect((await get('/users/42', {}, 'POST')).status).toBe(404);
    for (const path of ['/users/42', '/users/a.b', '/search?q=app.js', '/%E0%A4%A']) {
      const { status, headers } = await get(path, { accept: 'text/html,*/*;q=0.8' });
      expect([path, status, headers.get('cache-control')]).toEqual([path, 200, 'private, no-cache']);
    }
  });

  it('answers HEAD and If-None-Match', async () => {
    const { get } = await serveWith({ getPageData: (req) => ({ title: `é${req.headers['x-title'] ?? ''}` }) });
    const full = await get();
    const etag = full.headers.get('etag');
    const head = await get('/', {}, 'HEAD');
    expect(Object.fromEntries(head.headers)).toMatchObject({
      etag,
      'content-type': 'text/html; charset=utf-8',
      'content-length': String((await full.arrayBuffer()).byteLength),
    });
    expect((await get('/', { 'if-none-match': `"other", W/${etag}` })).status).toBe(304);
    expect((await get('/', { 'if-none-match': etag, 'x-title': 'new' })).status).toBe(200);
  });

  it.each([
    [undefined, 'a'.repeat(1001), 'a'.repeat(1000)],
    [4, 'abc😀', 'abc'],
    [4, 'a&b&c', 'a&b&'],
  ])('cuts text at a maxLength of %s', async (maxLength, text, expected) => {
    const page = await (await serveWith({ maxLength, getPageData: () => ({ title: text, description: text }) })).page();
    expect([...page.titles, ...page.meta('description')]).toEqual([expected, expected]);
  });

  it.each([
    ['rejects', () => Promise.reject(new Error('No database')), 'No database'],
    ['throws', () => JSON.parse('{'), 'SyntaxError'],
    ['is late', () => new Promise(() => {}), 'over 20 ms'],
    ['gives no text', () => ({ title: { en: 'Hello' } }), 'title must be a string'],
  ])('serves the defaults, uncached, when getPageData %s', async (_, fail, cause) => {
    const log = captureLog('error');
    const getPageData = vi.fn(() => ({ title: 'Mended' })).mockImplementationOnce(fail);
    const { get, page } = await serveWith({ getPageData, timeout: 20, cacheTtl: 60_000 });
    const response = await get();
    expect([response.status, response.headers.get('cache-control')]).toEqual([200, 'no-store']);
    expect(readHtml(await response.text()).titles).toEqual(['The app']);
    expect(log()).toEqual([expect.stringContaining(cause)]);
    expect((await page()).titles).toEqual(['Mended']);
  });

  it('caches for one URL and login', async () => {
    const { get, page } = await serveWith({ getPageData: counting(), cacheTtl: 60_000 });
    const visits = [['/'], ['/?a'], ['/', { cookie: 'login_token=a' }], ['/', { cookie: 'login_token=b' }]];
    visits.push(['/', { authorization: 'Bearer a' }]);
    for (const [index, visit] of [...visits.entries(), ...visits.entries()]) {
      expect((await page(...visit)).titles).toEqual([`Call ${index + 1}`]);
    }
    expect((await get()).headers.get('x-cache')).toBe('HIT');
  });

  it.each([undefined, 0, 5])('asks again after a cacheTtl of %s', async (cacheTtl) => {
    const { page } = await serveWith({ getPageData: counting(), cacheTtl });
    await page();
    await sleep(10);
    expect((await page()).titles).toEqual(['Call 2']);
  });

  it('keeps the status or the redirect that getPageData gives, on every request', async () => {
    const getPageData = ({ path, res }) => void (path === '/old' ? res.redirect('/new') : res.status(404));
    const { get } = await serveWith({ getPageData, cacheTtl: 60_000 });
    const statuses = [];
    for (const path of ['/old', '/old', '/gone', '/gone']) statuses.push((await get(path)).status);
    expect(statuses).toEqual([302, 302, 404, 404]);
  });
});

it('says what is wrong with its arguments', () => {
  const root = tempFolder({ 'index.html': TEMPLATE });
  expect(require('@blocklet/sdk/lib/middlewares/fallback').fallback).toBe(fallback);
  expect(fallback(relative('.', join(root, 'index.html')))).toBeTypeOf('function');
  expect(() => fallback('other.html', { root })).toThrow(join(root, 'other.html'));
  expect(() => fallback()).toThrow('path of a file');
  for (const [name, value] of Object.entries({ timeout: '5s', maxLength: -1, cacheTtl: Number.NaN, getPageData: {} })) {
    expect(() => fallback('index.html', { root, [name]: value })).toThrow(`The ${name} option`);
  }
});

it('forgets the oldest of over 1,000 cached pages', async () => {
  const { get } = await serve({ cacheTtl: 600_000 });
  const cacheOf = async (page) => (await get(`/${page}`)).headers.get('x-cache');
  for (let page = 0; page <= 1000; page++) await (await get(`/${page}`)).arrayBuffer();
  expect([await cacheOf(1), await cacheOf(0)]).toEqual(['HIT', 'MISS']);
});

it('gives back exactly the text put in', async () => {
  let data = {};
  const { page } = await serve({ getPageData: () => data });
  const marks = ['</title>', '</script>', '<!--', '"', "'", '>', '$&', "$'", '$1', '&amp;', '&lt', '\r\n', '\r', ' '];
  // HTML has no way to write NUL.
  const character = fc.string({ unit: 'binary', minLength: 1, maxLength: 1 }).filter((each) => each !== '\0');
  const text = fc.string({ unit: fc.oneof(fc.constantFrom(...marks), character), minLength: 1 });
  const ogImage = text.map((path) => `https://site.test/${path}`);
  const namesOf = ({ elements }) => elements.map(({ name }) => name);
  data = { ogImage: '/a.png', embed: 'a' };
  const plain = namesOf(await page());

  await fc.assert(
    fc.asyncProperty(fc.record({ title: text, description: text, embed: text, ogImage }), async (given) => {
      data = given;
      const read = await page();
      expect([...read.titles, ...read.meta('og:title')]).toEqual([given.title, given.title]);
      expect(['description', 'og:description'].flatMap(read.meta)).toEqual([given.description, given.description]);
      expect([read.embeds, read.meta('og:image')]).toEqual([[given.embed], [given.ogImage]]);
      expect(namesOf(read)).toEqual(plain);
    }),
  );
});

describe('a template', () => {
  const BODY = '<p>Café €5</p>';
  const legacy = (text: string) => Buffer.from(text.replace('€', '\x80'), 'latin1');

  it.each([
    ['in upper case', `<!DOCTYPE HTML><HTML><HEAD><TITLE>Old</TITLE><META NAME=DESCRIPTION CONTENT=Old></HEAD>${BODY}`],
    [
      'with wrapped tags',
      `<!doctype html><head\n><title\n>Old</title\n><meta\ncontent='a>b'\nname='description'/>${BODY}`,
    ],
    ['without a head', `<!doctype html><html><body><header></header>${BODY}`],
    ['with a doctype alone', `<!-- <head> --><!doctype html>${BODY}`],
    ['that is a fragment', BODY],
    ['with doubled tags', `<title>A</title><meta name=og:title content=A>${BODY}<title>B</title>`],
    [
      'with tags that are not tags',
      `<script>"</head><title>"</script><!--<title>--><svg><title>A</title></svg>${BODY}`,
    ],
    ['with a BOM and CRLF', `\ufeff${TEMPLATE.replaceAll('\n', '\r\n')}`],
    ['in UTF-16', Buffer.from(`\ufeff${TEMPLATE}`, 'utf16le')],
    ['in Windows-1252', legacy(`<!doctype html>${BODY}`)],
    ['that declares Latin-1', legacy(TEMPLATE.replace('utf-8', 'iso-8859-1'))],
    ['that declares Shift JIS', legacy('<meta charset=shift_jis><p>\x93\xfa\x96\x7b</p>'), '日本'],
    ['that declares an unknown encoding', legacy(TEMPLATE.replace('utf-8', 'ansi'))],
  ])('works %s', async (_, template, text = 'Café €5') => {
    const page = await (await serve({}, template)).page();
    expect([page.titles, page.meta('og:title')]).toEqual([['The app'], ['The app']]);
    expect(page.meta('description')).toEqual(['What it does']);
    expect(page.all('meta').filter(({ parent }) => parent !== 'head')).toEqual([]);
    expect(page.all('p')).toMatchObject([{ parent: 'body', text }]);
    if (/doctype/i.test(String(template).replaceAll('\0', ''))) expect(page.mode).toBe('no-quirks');
  });

  it('keeps its own image and theme until a page has another image', async () => {
    const template = `<meta property="og:image" content="https://site.test/own.png">
      <meta property="og:image:width" content="64"><style id="blocklet-theme"></style>`;
    const { page } = await serve({ getPageData: (req) => ({ ogImage: req.query.image }) }, template);
    const imageOf = ({ meta }) => ['og:image', 'og:image:width'].flatMap(meta);
    expect(imageOf(await page())).toEqual(['https://site.test/own.png', '64']);
    expect(imageOf(await page('/?image=/new.png'))).toEqual(['https://site.test/new.png']);
    expect((await page()).all('style')).toHaveLength(1);
  });

  it('is read again as soon as it changes, even to the same size and time', async () => {
    const { file, get } = await serve({ cacheTtl: 60_000 });
    let etag = '';
    for (const text of ['short', 'long'.repeat(5000), 'one', 'two']) {
      writeFileSync(file, `<p>${text}</p>`);
      utimesSync(file, 1000, 1000);
      const response = await get('/', { 'if-none-match': etag });
      expect(await response.text()).toContain(`<p>${text}</p>`);
      etag = response.headers.get('etag');
    }
  });

  it.each([
    ['removed', (file) => rmSync(file)],
    ['emptied', (file) => writeFileSync(file, '')],
  ])('stays in use while a build has %s it, even before the first request', async (_, clear) => {
    const log = captureLog('warn');
    const { file, page } = await serve();
    clear(file);
    for (const path of ['/a', '/b']) expect((await page(path)).all('p')).toMatchObject([{ text: 'Café €5' }]);
    expect(log()).toEqual([expect.stringContaining(file)]);
    writeFileSync(file, '<p>New</p>');
    expect((await page()).all('p')).toMatchObject([{ text: 'New' }]);
  });
});

it('leaves __blocklet__.js to the browser when the gateway does not give it', async () => {
  const log = captureLog('warn');
  const gateway = await serveApi((_req, res) => res.writeHead(503).end('</script>'));
  setVariables({ BLOCKYARD_GATEWAY_URL: gateway.url });
  const page = await (await serve()).page();
  expect(page.all('script')).toMatchObject([{ attributes: { src: '__blocklet__.js' }, text: '' }]);
  expect(log()).toEqual([expect.stringContaining('Cannot get __blocklet__.js')]);
});

it('inlines the current __blocklet__.js and the theme under a host', async () => {
  const code = `
    const { fallback } = require('@blocklet/sdk/middlewares');
    require(${JSON.stringify(require.resolve('express'))})()
      .use('/plain', fallback('index.html', { injectBlockletJs: false }))
      .use('/bare', fallback('bare.html'))
      .use('/query', fallback('query.html'))
      .use(fallback('index.html', { cacheTtl: 60000 }))
      .listen(process.env.BLOCKLET_PORT);`;
  const description = 'Ends </script><!-- with $& and "quotes"';
  const environments = [{ name: 'GREETING', description: 'A greeting', default: 'Hello', shared: true }];
  const files = {
    'blog/index.html': TEMPLATE,
    'blog/bare.html': '<p>Bare</p>',
    'blog/query.html': '<SCRIPT defer src="./__blocklet__.js?v=1/2"></SCRIPT>',
  };
  const root = { title: 'Notes', description, theme: { background: '#fdf6e3' } };
  const host = await startHost(appOf({ blog: { code, environments } }, files, root));
  const pageAt = async (path) => readHtml(await (await fetch(`${host.url}/blog${path}`)).text());

  for (const path of ['/posts/7', '/bare', '/query']) {
    const page = await pageAt(path);
    expect(page.all('script').map(({ attributes }) => attributes.src)).toEqual([undefined]);
    expect(blockletOf(page)).toMatchObject({ prefix: '/blog/', appDescription: description, GREETING: 'Hello' });
    expect([page.titles, page.meta('description')]).toEqual([['Notes'], [description]]);
    expect(page.meta('og:url')).toEqual([`${host.url}/blog${path}`]);
    expect(page.all('style')[0].text).toContain('#fdf6e3');
  }
  expect((await pageAt('/plain')).all('script')).toMatchObject([{ attributes: { src: '__blocklet__.js' }, text: '' }]);
  expect(await statusAt(`${host.url}/blog/assets/old.abc123.js`)).toBe(404);

  expect(await host.cli('config', 'set', 'blog', 'GREETING', 'Hi')).toMatchObject({ code: 0 });
  await expect.poll(async () => blockletOf(await pageAt('/posts/7')).GREETING).toBe('Hi');
});
