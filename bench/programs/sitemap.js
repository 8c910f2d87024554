// Serves a sitemap of `?count=` pages, with our SDK or, if SDK says so, the published one.
import { createRequire } from 'node:module';
import express from 'express';

const sdk = process.env.SDK === 'published' ? '@blocklet/sdk/lib' : '../../dist/sdk';
/** @type {typeof import('../../dist/sdk/middlewares/sitemap.js')} */
const { sitemap } = createRequire(import.meta.url)(`${sdk}/middlewares/sitemap`);

const pages = sitemap((write, req) => {
  const count = Number(new URL(req.url ?? '', 'http://localhost').searchParams.get('count'));
  for (let page = 0; page < count; page++) {
    write({ url: `/posts/${page}`, lastmod: new Date(1.7e12 + page * 1000), changefreq: 'weekly' });
  }
});

express()
  .get('/', (_req, res) => void res.end())
  .get('/sitemap.xml', pages)
  .listen(Number(process.env.BLOCKLET_PORT), '127.0.0.1');
