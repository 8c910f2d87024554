// Serves the folder FOLDER under Express, with the middleware that SERVER names.
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import express from 'express';

const require = createRequire(import.meta.url);
const folder = String(process.env.FOLDER);
const cache = { maxAge: '365d', immutable: true };

/** @param {string} entry */
const dynamic = (entry) => require(entry).initDynamicResourceMiddleware({ resourcePaths: [{ path: folder }] });

/** @type {Record<string, () => import('express').RequestHandler>} */
const middlewares = {
  ours: () => dynamic('../../dist/files/index.js'),
  published: () => dynamic('@blocklet/uploader-server'),
  static: () => express.static(folder, cache),
  sirv: () => require('sirv')(folder, { etag: true, maxAge: 365 * 86_400, immutable: true }),
  bare() {
    const body = readFileSync(join(folder, 'small.js'));
    return (_req, res) => void res.setHeader('content-type', 'text/javascript').end(body);
  },
};

express()
  .use((req, res, next) => (req.url === '/' ? void res.end() : next()))
  .use(middlewares[String(process.env.SERVER)]?.() ?? [])
  .listen(Number(process.env.BLOCKLET_PORT), '127.0.0.1');
