// An Express component that makes signed calls and answers them, with our SDK or, if SDK says so, the published one.
import { Agent, request } from 'node:http';
import { createRequire } from 'node:module';
import express from 'express';

const require = createRequire(import.meta.url);
const sdk = process.env.SDK === 'published' ? '@blocklet/sdk/lib' : '../../dist/sdk';
/** @type {typeof import('../../dist/sdk/component.js')} */
const { call } = require(`${sdk}/component`);
/** @type {typeof import('../../dist/sdk/middlewares/session.js')} */
const { session } = require(`${sdk}/middlewares/session`);

const agent = new Agent({ keepAlive: true });
let sentCount = 0;

/** @type {(id: number) => Promise<unknown>} */
const signed = async (id) =>
  (await call({ name: 'callee', method: 'POST', path: '/echo', data: { id } }, { retries: 1 })).data;

/** @type {(url: string) => typeof signed} */
const unsignedTo = (url) => (id) =>
  new Promise((resolve, reject) => {
    const options = { method: 'POST', agent, headers: { 'content-type': 'application/json' } };
    const sent = request(url, options, (reply) => {
      let text = '';
      reply.on('data', (chunk) => (text += chunk)).on('end', () => resolve(JSON.parse(text)));
    });
    sent.on('error', reject).end(JSON.stringify({ id }));
  });

/** @type {(send: typeof signed, until: number) => Promise<void>} */
async function keepCalling(send, until) {
  do {
    // No two calls are alike, so that no cache can stand in for a signature.
    const id = ++sentCount;
    const reply = /** @type {{ id: number, caller?: string }} */ (await send(id));
    if (reply.id !== id || !reply.caller) throw new Error(`A call was not verified: ${JSON.stringify(reply)}`);
  } while (performance.now() < until);
}

const app = express().use(express.json());
app.get('/', (_req, res) => res.json({ id: 0 }));
app.post('/echo', session({ componentCall: true, strictMode: true }), (req, res) => {
  res.json({ id: req.body.id, caller: /** @type {{ user?: { did: string } }} */ (req).user?.did });
});
app.post('/unsigned', (req, res) => res.json({ id: req.body.id, caller: 'anyone' }));
app.post('/load', (req, res) => {
  const send = req.body.unsignedUrl ? unsignedTo(req.body.unsignedUrl) : signed;
  const [began, countBefore] = [performance.now(), sentCount];
  Promise.all(Array.from({ length: req.body.connections }, () => keepCalling(send, began + req.body.seconds * 1000)))
    .then(() => res.json(((sentCount - countBefore) * 1000) / (performance.now() - began)))
    .catch((error) => res.status(500).send(error.message));
});
app.listen(Number(process.env.BLOCKLET_PORT), '127.0.0.1');
