// Repeats the job that the path names for `?ms=`, and answers with the rate. SDK chooses ours, the published one, or `raw`.
import crypto from 'node:crypto';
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
const sdkJobs = {
  async signature() {
    const data = { transactionId: `xyz-${++id}`, amount: 50, currency: 'USD' };
    return verify(data, await sign(data), { appPk });
  },
  cipher() {
    const text = String(++id).padEnd(100, 'x');
    return decrypt(encrypt(text)) === text;
  },
};

const { privateKey, publicKey } = crypto.generateKeyPairSync('ed25519');
const cipherKey = crypto.generateKeySync('aes', { length: 256 });

/**
 * The same primitives on bytes, with no hashing, encoding or random nonce.
 * @type {typeof sdkJobs}
 */
const rawJobs = {
  signature() {
    const bytes = Buffer.from(String(++id).padEnd(32, 'x'));
    return crypto.verify(null, bytes, publicKey, crypto.sign(null, bytes, privateKey));
  },
  cipher() {
    const bytes = Buffer.from(String(++id).padEnd(100, 'x'));
    const nonce = bytes.subarray(0, 12);
    const cipher = crypto.createCipheriv('aes-256-gcm', cipherKey, nonce);
    const sealed = cipher.update(bytes);
    cipher.final();
    const decipher = crypto.createDecipheriv('aes-256-gcm', cipherKey, nonce).setAuthTag(cipher.getAuthTag());
    const opened = decipher.update(sealed);
    decipher.final();
    return opened.equals(bytes);
  },
};
const jobs = process.env.SDK === 'raw' ? rawJobs : sdkJobs;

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
