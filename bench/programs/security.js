// Repeats the job that the path names for `?ms=`, with our SDK or, if SDK says so, the published one. Answers with the rate.
import { createRequire } from 'node:module';
import express from 'express';

const require = createRequire(import.meta.url);
const sdk = process.env.SDK === 'published' ? '@blocklet/sdk/lib' : '../../dist/sdk';
/** @type {typeof import('../../dist/sdk/security.js')} */
const { encrypt, decrypt } = require(`${sdk}/security`);
/** @type {typeof import('../../dist/sdk/util/verify-sign.js')} */
const { sign, verify } = require(`${sdk}/util/verify-sign`);

const appPk = String(process.env.BLOCKLET_APP_PK);
// No two inputs are alike, so that no cache can stand in for the work.
let id = 0;

/** @type {Record<string, () => Promise<boolean> | boolean>} */
const jobs = {
  async signature() {
    const data = { transactionId: `xyz-${++id}`, amount: 50, currency: 'USD' };
    return verify(data, await sign(data), { appPk });
  },
  cipher() {
    const text = String(++id).padEnd(100, 'x');
    return decrypt(encrypt(text)) === text;
  },
};

const app = express().get('/', (_req, res) => void res.end());
for (const [name, job] of Object.entries(jobs)) {
  app.get(`/${name}`, async (req, res) => {
    const [began, idBefore, duration] = [performance.now(), id, Number(req.query.ms)];
    while (performance.now() - began < duration) {
      if (!(await job())) return void res.status(500).send(`The ${name} of input ${id} was wrong.`);
    }
    res.json(((id - idBefore) * 1000) / (performance.now() - began));
  });
}
app.listen(Number(process.env.BLOCKLET_PORT), '127.0.0.1');
