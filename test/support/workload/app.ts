// An app that uses every part of the host, for tests that break things under load.
import { readdirSync, readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { stringify } from 'yaml';
import { withAuth } from '../accounts.ts';
import { manifestOf } from '../apps.ts';
import { BILLING_ENTRY } from '../billing.ts';
import { declaring } from '../events.ts';
import { tempFolder } from '../folders.ts';

const SHOP = `
const express = require(${JSON.stringify(createRequire(import.meta.url).resolve('express'))});
const { call } = require('@blocklet/sdk/component');
const { auth, csrf, session } = require('@blocklet/sdk/middlewares');
const { publish } = require('@blocklet/sdk/service/eventbus');
const { initLocalStorageServer } = require('@blocklet/uploader-server');
const payment = require('@blocklet/payment-js').default;

const uploads = initLocalStorageServer({
  path: process.env.BLOCKLET_DATA_DIR + '/uploads',
  onUploadFinish: (req, res, { id }) => ({ id }),
});
const usage = (req) => ({ event_name: 'work', identifier: req.params.id, payload: { customer_id: req.user.did, value: req.query.value } });
const unlessStored = (error) => (error.status === 409 ? {} : Promise.reject(error));
const answer = (work) => async (req, res) => res.json(await work(req));

express()
  .get('/', (req, res) => res.send('<!doctype html><title>Shop</title>'))
  .use(csrf(), session(), auth())
  .use('/uploads', uploads.handle)
  .get('/me', answer((req) => req.user))
  .get('/mail', answer(async () => (await call({ name: 'mail', method: 'GET', path: '/' })).data))
  .post('/meter', answer(() => payment.meters.create({ name: 'Work', event_name: 'work', unit: 'units', decimal: 0 })))
  .post('/orders/:id', answer((req) => publish('order.placed', { id: req.params.id })))
  .post('/usage/:id', answer((req) => payment.meterEvents.create(usage(req)).catch(unlessStored)))
  .post('/purchases/:id', answer((req) => payment.credits.consume(usage(req))))
  .post('/grants/:id', answer((req) => payment.creditGrants.create({
    customer_id: req.user.did, currency_id: req.query.currency, amount: req.query.value, category: 'paid', idempotency_key: req.params.id,
  })))
  .get('/balance', answer(async (req) => ({
    summary: await payment.creditGrants.summary({ customer_id: req.user.did }),
    events: (await payment.meterEvents.list({ customer_id: req.user.did, status: 'processed' })).count,
  })))
  .use((error, req, res, next) => {
    // A call that got no answer has a code and no status.
    const isAway = error.code === 'unavailable' || (error.name === 'CallError' && !error.status);
    res.status(isAway ? 503 : (error.status ?? 500)).json({ error: error.stack });
  })
  .listen(process.env.BLOCKLET_PORT);
`;

const MAIL = `
const file = process.env.BLOCKLET_DATA_DIR + '/received-' + process.pid;
require('@blocklet/sdk/service/eventbus').subscribe(({ id, type, data: { object } }) =>
  require('node:fs').appendFileSync(file, JSON.stringify({ id, type, about: object.did ?? object.id }) + '\\n'));
require('node:http').createServer((req, res) => res.end('mail')).listen(process.env.BLOCKLET_PORT);
`;

/** The whole load comes from one address. */
export const WORKLOAD_ENV = { BLOCKYARD_SIGN_IN_ATTEMPTS: '100000' };

/** Billing, a shop that publishes, meters and takes uploads, and a subscriber. Anyone may sign up. */
export function workloadApp() {
  const components = [BILLING_ENTRY, ...['shop', 'mail'].map((path) => ({ mountPoint: `/${path}`, source: { path } }))];
  return tempFolder({
    'blocklet.yml': stringify({ name: 'app', components, ...withAuth({ allowSignUp: true }) }),
    'shop/blocklet.yml': manifestOf('shop', declaring('order.placed')),
    'shop/index.js': SHOP,
    'mail/blocklet.yml': manifestOf('mail'),
    'mail/index.js': MAIL,
  });
}

/** Every event that a process of the subscriber has handled, repeats included. */
export function receivedEvents(dir: string) {
  return readdirSync(dir, { recursive: true, encoding: 'utf8' })
    .filter((path) => /received-\d+$/.test(path))
    .flatMap((path) => readFileSync(join(dir, path), 'utf8').split('\n').slice(0, -1))
    .map((line) => JSON.parse(line) as { id: string; type: string; about?: string });
}
