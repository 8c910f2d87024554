// An app with an upload server, and a page that shows the built Uploader.
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { build } from 'rolldown';
import { appOf } from './apps.ts';

const ROOT = fileURLToPath(new URL('../..', import.meta.url));
const { resolve } = createRequire(import.meta.url);

/** A file named `lost…` has its connection cut before the reply. One named `dear…` is refused until `/grant`. */
const SERVER = `
const express = require(${JSON.stringify(resolve('express'))});
const { auth, csrf } = require('blockyard/sdk/middlewares');
const { initLocalStorageServer } = require('blockyard/uploader-server');
const { readFileSync } = require('node:fs');

let [granted, finishes] = [false, 0];
const uploads = initLocalStorageServer({
  path: process.env.BLOCKLET_DATA_DIR + '/uploads',
  onUploadFinish(req, res, { metadata, runtime }) {
    if (metadata.filename.startsWith('dear') && !granted) throw { status_code: 402, body: '<Your> credit has run out.' };
    if (metadata.filename.startsWith('lost')) req.socket.destroy();
    const hash = require('node:crypto').hash('sha256', readFileSync(runtime.absolutePath));
    return { name: metadata.filename, hash, finishes: ++finishes };
  },
});
express()
  .get('/grant', (req, res) => res.json((granted = true)))
  .get('/finishes', (req, res) => res.json(finishes))
  .use('/api/uploads', csrf(), auth(), uploads.handle)
  .use(express.static('public'))
  .listen(process.env.BLOCKLET_PORT);
`;

const PAGE = `<!doctype html><html lang="en"><meta name="viewport" content="width=device-width"><title>Uploader</title>
<script src="__blocklet__.js"></script><script type="module" src="page.js"></script><main></main></html>`;

/** The props come from the address. `waitFor(promise)` suspends the page, and `afterFinish` is for a test to set. */
const SCRIPT = `
import { createElement as h, createRef, StrictMode, Suspense, use, useState } from 'react';
import { createRoot } from 'react-dom/client';
import { UploaderProvider, UploaderTrigger } from ${JSON.stringify(resolve('blockyard/uploader'))};

Object.assign(window, { results: [], triggered: [], uploader: createRef() });
const props = {
  ref: uploader,
  apiPathProps: { disableMediaKitPrefix: true },
  onUploadFinish({ file, ...result }) {
    results.push({ ...result, name: file.name });
    window.afterFinish?.(file);
  },
  ...JSON.parse(new URLSearchParams(location.search).get('props')),
};
const trigger = h(UploaderTrigger, { onChange: (file) => triggered.push(file.name) }, h('button', null, 'Attach'));
function Route() {
  const [promise, waitFor] = useState();
  Object.assign(window, { waitFor });
  return promise ? use(promise) : null;
}
const page = h(Suspense, { fallback: 'Loading a route' }, h(UploaderProvider, props, trigger, h(Route)));
window.root = createRoot(document.querySelector('main'));
root.render(h(StrictMode, null, page));
`;

/** Its one component is `files`. */
export async function uploaderApp() {
  const app = appOf({ files: { code: SERVER } }, { 'files/public/index.html': PAGE, 'page.js': SCRIPT });
  await build({
    input: join(app, 'page.js'),
    platform: 'browser',
    resolve: { modules: [join(ROOT, 'node_modules')] },
    // A bundle for the browser alone has no use for "use client".
    checks: { moduleLevelDirective: false },
    output: { dir: join(app, 'files/public') },
  });
  return app;
}
