// Stores something of each kind through the SDK, and reports what is there.
const { readFileSync, writeFileSync } = require('node:fs');
const { createServer } = require('node:http');
const { join } = require('node:path');
const payment = require('blockyard/payment-js');
const { env } = require('blockyard/sdk/config');
const { decrypt, encrypt } = require('blockyard/sdk/security');
const { publish } = require('blockyard/sdk/service/eventbus');
const { getWallet } = require('blockyard/sdk/wallet');
const { initLocalStorageServer } = require('blockyard/uploader-server');

const inData = (name) => join(env.dataDir, name);
const uploads = initLocalStorageServer({ path: inData('uploads'), onUploadFinish: (_req, _res, { id }) => ({ id }) });
const use = (identifier, customer_id, value) =>
  payment.meterEvents.create({ event_name: 'video', identifier, payload: { customer_id, value } });

const actions = {
  async stock(customer_id) {
    writeFileSync(inData('note.txt'), encrypt('相册 for Zoë'));
    const { currency_id } = await payment.meters.create({ name: 'Video', event_name: 'video', unit: 'minutes' });
    await payment.creditGrants.create({ customer_id, currency_id, amount: '10', category: 'paid' });
    await use('film-1', customer_id, '7.000000000000000001');
    await use('film-2', customer_id, '4');
  },
  order: (id) => publish('order.placed', { id, data: { object: { item: 'tea' } } }),
  repeat: (customer_id) => use('film-1', customer_id, '1').catch((error) => error.response.status),
  async report(customer_id) {
    const { list } = await payment.meterEvents.list({ customer_id });
    return {
      appAddress: getWallet().address,
      apiKey: env.API_KEY,
      note: decrypt(readFileSync(inData('note.txt'), 'utf8')),
      installs: readFileSync(inData('installs.txt'), 'utf8'),
      usage: list.map((event) => [event.identifier, event.status, event.credit_consumed, event.credit_pending]),
    };
  },
};

createServer(async (req, res) => {
  const [, action, argument] = req.url.split('/');
  if (action !== 'uploads') return res.end(JSON.stringify((await actions[action]?.(argument)) ?? null));
  Object.assign(req, { originalUrl: req.url, baseUrl: '/uploads', url: `/${argument ?? ''}` });
  uploads.handle(req, res, () => res.writeHead(404).end());
}).listen(process.env.BLOCKLET_PORT);
