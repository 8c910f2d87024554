// Serves the pages of a single-page app, with our SDK or, if SDK says so, the published one.
import { createRequire } from 'node:module';
import { fileURLToPath } from 'node:url';
import express from 'express';

const sdk = process.env.SDK === 'published' ? '@blocklet/sdk/lib' : '../../dist/sdk';
/** @type {typeof import('../../dist/sdk/middlewares/fallback.js')} */
const { fallback } = createRequire(import.meta.url)(`${sdk}/middlewares/fallback`);

const pages = fallback('fallback.html', {
  root: fileURLToPath(new URL('.', import.meta.url)),
  cacheTtl: process.env.FALLBACK_CACHE_ENABLED ? 60_000 : undefined,
  getPageData: async (req) => ({ title: `Page ${req.url}`, description: 'Words & "quotes"', ogImage: '/cover.png' }),
});

/** @type {Buffer} */
let fixedPage;

express()
  .put('/fixed', express.raw({ type: '*/*' }), (req, res) => {
    fixedPage = req.body;
    res.end();
  })
  .get('/fixed', (_req, res) => void res.setHeader('content-type', 'text/html').end(fixedPage))
  .use(pages)
  .listen(Number(process.env.BLOCKLET_PORT), '127.0.0.1');
