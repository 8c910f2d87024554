import { createRequire } from 'node:module';
import express5 from 'express';
import express4 from 'express4';
import fc from 'fast-check';
import { SaxesParser } from 'saxes';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { tempFolder } from './support/folders.ts';
import { component, httpMock, startGateway } from './support/gateway.ts';
import { serveApi, setVariables } from './support/sdk.ts';

const require = createRequire(import.meta.url);
require('../dist/compat/register.js');
const { sitemap } = require('@blocklet/sdk/middlewares');

/** Texts by element, and values by `element@attribute`. Throws unless the XML is well formed. */
function parse(xml) {
  const found = {};
  const add = (name, value) => {
    found[name] ??= [];
    found[name].push(value);
  };
  const parser = new SaxesParser({ xmlns: true });
  let text = '';
  parser.on('opentag', ({ name, attributes }) => {
    text = '';
    for (const attribute of Object.values(attributes)) add(`${name}@${attribute.name}`, attribute.value);
  });
  parser.on('text', (more) => (text += more));
  parser.on('closetag', ({ name }) => add(name, text));
  parser.write(xml).close();
  return found;
}

const SITE = 'https://site.test/api';

async function serve(generate, express = express5) {
  const { url } = await serveApi(express().get('/sitemap.xml', sitemap(generate)));
  setVariables({ BLOCKLET_APP_URL: 'https://site.test', BLOCKLET_COMPONENT_DID: 'zApi' });
  const get = (query = '') => fetch(`${url}/sitemap.xml${query}`);
  return { get, read: async (query) => parse(await (await get(query)).text()) };
}

describe.each([
  [4, express4],
  [5, express5],
])('on Express %i', (_, express) => {
  it('takes pages through a stream', async () => {
    const { read } = await serve(async (stream) => {
      stream.write({ url: '/' });
      const posts = await Promise.resolve([{ slug: 'first', updatedAt: new Date(0) }]);
      for (const post of posts) stream.write({ url: `/blog/${post.slug}`, lastmod: post.updatedAt });
    }, express);
    expect(await read()).toMatchObject({
      loc: [`${SITE}/`, `${SITE}/blog/first`],
      lastmod: ['1970-01-01T00:00:00.000Z'],
    });
  });

  it('takes images, links, news and videos through a function', async () => {
    const publication_date = '2023-10-27T10:00:00+00:00';
    const { read } = await serve(async (write, req) => {
      write({ url: '/a?x=1&y=2', img: [{ url: '/a?x=1&y=2', geoLocation: req.query.place }] });
      write({ url: '/api/about', links: [{ lang: 'es', url: 'https://other.test/es' }] });
      write({ url: '/é b', news: { publication: { name: 'N', language: 'en' }, publication_date, title: 'T' } });
      write({ url: 'v', video: [{ thumbnail_loc: '/t.jpg', title: 'V', description: 'D', player_loc: '/p' }] });
    }, express);
    expect(await read('?place=Global')).toMatchObject({
      loc: [`${SITE}/a?x=1&y=2`, `${SITE}/about`, `${SITE}/%C3%A9%20b`, `${SITE}/v`],
      'image:loc': [`${SITE}/a?x=1&y=2`],
      'image:geo_location': ['Global'],
      'xhtml:link@href': ['https://other.test/es'],
      'news:publication_date': [publication_date],
      'video:player_loc': [`${SITE}/p`],
    });
  });

  it('gives an empty urlset for no pages', async () => {
    const found = await (await serve(() => {}, express)).read();
    expect([found.urlset.length, found.url]).toEqual([1, undefined]);
  });

  it.each([
    [() => Promise.reject(new Error('no database')), 'no database'],
    [(write) => write({ url: '/next', lastmod: 'soon' }), 'item 2 (/next) is not valid: lastmod'],
    [(write) => write(null), 'needs a url'],
  ])('answers 500 and logs the cause %#', async (fail, cause) => {
    const log = vi.spyOn(console, 'error').mockImplementation(() => {});
    onTestFinished(() => log.mockRestore());
    const { get } = await serve((write) => write('/') ?? fail(write), express);
    expect((await get()).status).toBe(500);
    expect(log.mock.calls[0][1].message).toContain(cause);
  });
});

it('carries any text that XML can hold', async () => {
  let text = '';
  const { read } = await serve((write) =>
    write({ url: '/', img: { url: '/i', title: text }, links: [{ lang: text, url: '/' }] }),
  );
  const unit = fc.oneof(
    fc.string({ unit: 'binary', maxLength: 2 }),
    fc.constantFrom(...'&<>"\'\r\n\t\0\uffff', ']]>', '\ud800'),
  );
  const isLegal = (code) =>
    [9, 10, 13].includes(code) || (code >= 32 && code < 0xd800) || (code >= 0xe000 && code < 0xfffe) || code > 0xffff;
  const property = fc.asyncProperty(fc.string({ unit }), async (given) => {
    text = `x${given}`;
    const kept = [[...text].filter((character) => isLegal(character.codePointAt(0))).join('')];
    expect(await read()).toMatchObject({ 'image:title': kept, 'xhtml:link@hreflang': kept });
  });
  await fc.assert(property, { seed: 1, numRuns: 100 });
});

it('splits above 50,000 URLs', async () => {
  const { get, read } = await serve((write, req) => {
    for (let page = 0; page < req.query.n; page++) write(`/${page}`);
  });
  expect((await read('?n=50000')).url).toHaveLength(50_000);
  expect((await read('?n=50001')).loc).toEqual([1, 2].map((part) => `${SITE}/sitemap.xml?n=50001&part=${part}`));
  expect((await read('?n=50001&part=2')).loc).toEqual([`${SITE}/50000`]);
  for (const part of [3, 0, 'x']) expect((await get(`?n=50001&part=${part}`)).status).toBe(404);
}, 20_000);

it('splits above 50 MB, counted in bytes', async () => {
  const img = { url: '/i', title: '字'.repeat(1e6) };
  const { read } = await serve((write) => {
    for (let page = 1; page <= 17; page++) write({ url: `/${page}`, img });
  });
  expect((await read('?part=2')).loc).toEqual([`${SITE}/17`]);
}, 20_000);

it('runs four generators at once, queues a hundred requests and refuses the rest', async () => {
  let started = 0;
  let release = () => {};
  const gate = new Promise((resolve) => (release = resolve));
  const { get } = await serve(() => ++started && gate);
  const replies = Array.from({ length: 105 }, () => get());
  expect([(await Promise.race(replies)).status, started]).toEqual([503, 4]);
  release();
  expect((await Promise.all(replies)).filter((reply) => reply.ok)).toHaveLength(104);
});

describe('the gateway', () => {
  const manifest = { capabilities: { sitemap: true } };
  const URLSET = '<urlset ><url><loc>own</loc></url></urlset>';
  const serving = async (type, body) =>
    (await httpMock((_, res) => res.setHeader('content-type', type).end(body))).port;
  const blog = async (body = URLSET) => component('blog', '/blog', { manifest, port: await serving('text/xml', body) });
  const locs = async (gateway, query = '') => parse((await gateway.send(`/sitemap.xml${query}`)).text).loc;

  it('answers in place of a single-page app', async () => {
    const root = component('spa', '/', { port: await serving('text/html', '<!doctype html>') });
    const gateway = await startGateway([root, await blog()]);
    expect(await locs(gateway)).toEqual(['http://localhost/blog/sitemap.xml']);
    expect((await gateway.send('/robots.txt')).text).toContain('Sitemap: http://localhost/sitemap.xml');
  });

  it("leaves the root's own files alone", async () => {
    const dir = tempFolder({ 'robots.txt': 'Disallow: /', 'sitemap.xml': URLSET });
    const gateway = await startGateway([
      component('web', '/', { runtime: { kind: 'static', root: dir } }),
      await blog(),
    ]);
    expect([await locs(gateway), (await gateway.send('/robots.txt')).text]).toEqual([['own'], 'Disallow: /']);
  });

  it('lists a root with the capability, and the parts of an index', async () => {
    const root = component('web', '/', { manifest, port: await serving('text/xml', URLSET) });
    const index = '<sitemapindex><sitemap><loc>http://localhost/blog/s?a&amp;b</loc></sitemap></sitemapindex>';
    const gateway = await startGateway([root, await blog(index)]);
    expect(await locs(gateway)).toEqual(['http://localhost/sitemap.xml?component=root', 'http://localhost/blog/s?a&b']);
    expect(await locs(gateway, '?component=root')).toEqual(['own']);
    expect(await locs(await startGateway([root]))).toEqual(['own']);
  });

  it('invents no sitemap, and no rules for a root that is down', async () => {
    expect((await (await startGateway([])).send('/sitemap.xml')).status).toBe(404);
    const gateway = await startGateway([component('web', '/', { status: 'stopped' })]);
    expect((await gateway.send('/robots.txt')).status).toBe(503);
  });
});
