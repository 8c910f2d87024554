// Blockyard's billing client against the real billing component.
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { createServer, type RequestListener, request } from 'node:http';
import { fileURLToPath } from 'node:url';
import express from 'express';
import express4 from 'express4';
import { afterAll, beforeAll, describe, expect, onTestFinished, test, vi } from 'vitest';
import payment, { formatAmount, requireCredit } from '../src/payment/index.ts';
import { BILLING_DID } from '../src/protocol/billing.ts';
import { invite, type Visitor } from './support/accounts.ts';
import { manifestOf } from './support/apps.ts';
import { billingApp, newDid, startBilling } from './support/billing.ts';
import { forAllTests } from './support/folders.ts';
import { testPaymentClient } from './support/payment-contract.ts';
import { setVariables } from './support/sdk.ts';

const DRIVER = fileURLToPath(new URL('support/payment-driver.cjs', import.meta.url));
const SHOP = {
  'shop/blocklet.yml': manifestOf('shop', { main: 'index.mjs' }),
  'shop/index.mjs': `import payment from '@blocklet/payment-js';
    import drive from ${JSON.stringify(DRIVER)};
    drive(payment);`,
};

const app = forAllTests(() => billingApp(SHOP, [{ mountPoint: '/shop', source: { path: 'shop' } }]));
let host: Awaited<ReturnType<typeof startBilling>>;
let member: Visitor;

beforeAll(async () => {
  host = await startBilling(app, { keep: true });
  member = await invite(host);
});
afterAll(() => host.stop());

async function serve(listener: RequestListener) {
  const server = createServer(listener).listen(0, '127.0.0.1');
  await once(server, 'listening');
  onTestFinished(() => server.close().closeAllConnections());
  return server.address().port as number;
}

/** Makes this process a component of the app, and gives a customer credit for a new meter. */
async function setUp(amount: string, customer_id = newDid()) {
  setVariables(Object.fromEntries(Object.entries(host.env).filter(([name]) => name.startsWith('BLOCKLET_'))));
  const event_name = crypto.randomUUID();
  const { currency_id } = await payment.meters.create({ name: 'Calls', event_name, unit: 'calls', decimal: 1 });
  const grant = { customer_id, currency_id, amount, category: 'paid' as const };
  await payment.creditGrants.create(grant);
  return {
    event_name,
    grant,
    usage: (value = '1') => ({ event_name, identifier: crypto.randomUUID(), payload: { customer_id, value } }),
    balance: async () => (await payment.creditGrants.summary({ customer_id }))[currency_id]?.remainingAmount ?? '0',
  };
}

describe('imported as @blocklet/payment-js', () => testPaymentClient(() => `${host.url}/shop`));

test('a lost reply costs nothing twice, and a repeat is still refused', async () => {
  const { usage, grant, balance, event_name } = await setUp('10');
  const { port } = await host.statusOf('billing');
  let posts = 0;
  const relay = await serve((req, res) => {
    const isLost = req.method === 'POST' && ++posts % 2 === 1;
    const { method, url: path, headers } = req;
    const forwarded = request({ host: '127.0.0.1', port, method, path, headers }, (reply) => {
      if (isLost) reply.resume().on('end', () => res.destroy());
      else reply.pipe(res.writeHead(reply.statusCode, reply.headers));
    });
    req.pipe(forwarded);
  });
  setVariables({
    BLOCKLET_APP_DATA_DIR: undefined,
    BLOCKLET_MOUNT_POINTS: JSON.stringify([{ did: BILLING_DID, port: relay }]),
  });

  const [reported, consumed] = [usage(), usage()];
  expect(await payment.meterEvents.create(reported)).toMatchObject({ identifier: reported.identifier });
  expect(await payment.credits.consume(consumed)).toMatchObject({ status: 'processed' });
  expect(await payment.meterEvents.createBatch([usage(), usage()])).toMatchObject({ accepted: 2, refused: 0 });
  await payment.creditGrants.create(grant);
  await expect(payment.meterEvents.create(reported)).rejects.toMatchObject({ status: 409 });
  expect(posts).toBe(10);
  expect((await payment.meterEvents.list({ event_name })).count).toBe(4);
  await expect.poll(balance).toBe('160');
});

test("the manual's worked example ends with the amounts that it names", async () => {
  await setUp('1');
  const manual = readFileSync(new URL('../docs/billing.md', import.meta.url), 'utf8');
  const [, steps] = /^import payment.*?\n(.*?)^\/\/ Once that is settled/ms.exec(manual);
  const run = new Function('payment', 'user', `return (async () => { ${steps}; return currency_id; })()`);
  const customer_id = newDid();
  const currency = await run(payment, { did: customer_id });
  await expect.poll(async () => (await payment.meterEvents.pendingAmount({ customer_id }))[currency] ?? '0').toBe('0');
  const { remainingAmount } = (await payment.creditGrants.summary({ customer_id }))[currency];
  expect([remainingAmount, formatAmount(remainingAmount, 2)]).toEqual(['350', '3.5']);
  const { list } = await payment.meterEvents.list({ customer_id });
  expect(list.map(({ credit_consumed }) => credit_consumed)).toEqual(['400', '750']);
});

test('only failed events can be retried', async () => {
  const { usage } = await setUp('1');
  const { id } = await payment.credits.consume(usage());
  await expect(payment.meterEvents.retry(id)).rejects.toMatchObject({ status: 409 });
  expect(await payment.meterEvents.retryFailed()).toEqual({ retried: 0 });
});

test('a batch has a result for each event', async () => {
  const { usage } = await setUp('10');
  const first = usage();
  expect(await payment.meterEvents.createBatch([first, usage('0.05'), first, usage()])).toMatchObject({
    accepted: 2,
    refused: 2,
    results: [{ ok: true }, { ok: false, status: 400 }, { ok: false, status: 409 }, { ok: true }],
  });
});

describe.each([
  ['Express 5', express],
  ['Express 4', express4],
])('requireCredit on %s', (_name, createApp) => {
  async function serveShop(options) {
    const handler = vi.fn((req, res) => res.json(req.consumption.remaining_balance));
    const port = await serve(createApp().use(requireCredit(options), handler));
    async function ask(query = '', headers: object = { cookie: member.cookie }) {
      const response = await fetch(`http://127.0.0.1:${port}/${query}`, { headers });
      return [response.status, await response.json()];
    }
    return { ask, handler };
  }

  test('lets through exactly the requests that the credit covers, whatever they call themselves', async () => {
    const { event_name, balance } = await setUp('2.7', member.user.did);
    const { ask, handler } = await serveShop({ event_name, value: '0.5' });
    expect(await ask()).toEqual([200, '22']);
    const headers = { cookie: member.cookie, 'idempotency-key': 'same', 'x-request-id': 'same' };
    const replies = await Promise.all(Array.from({ length: 12 }, () => ask('?identifier=same', headers)));
    expect(replies.filter(([status]) => status === 402)).toHaveLength(8);
    expect(replies).toContainEqual([402, { code: 'insufficient_credit', error: expect.stringContaining('credit') }]);
    expect([handler.mock.calls.length, await balance()]).toEqual([5, '2']);
  });

  test('refuses a visitor, and a price or a meter that cannot be billed', async () => {
    const { event_name, balance } = await setUp('5', member.user.did);
    const logged = vi.spyOn(console, 'error').mockImplementation(() => {});
    onTestFinished(() => logged.mockRestore());
    const { ask, handler } = await serveShop({ event_name, value: (req) => req.query.pages.trim() });
    expect((await ask('?pages=1', { 'x-user-did': member.user.did }))[0]).toBe(401);
    for (const pages of ['0', '-1', 'many']) {
      expect(await ask(`?pages=${pages}`)).toMatchObject([400, { error: expect.stringContaining('price') }]);
    }
    expect((await ask())[0]).toBe(500);
    expect((await (await serveShop({ event_name: 'unknown' })).ask())[0]).toBe(500);
    expect(logged.mock.lastCall.join()).toContain('unknown');
    expect([handler.mock.calls.length, await balance()]).toEqual([0, '50']);
  });

  test('answers 503 while billing is stopped, and charges whom the app names', async () => {
    const team = newDid();
    const { event_name } = await setUp('2', team);
    const logged = vi.spyOn(console, 'error').mockImplementation(() => {});
    onTestFinished(() => logged.mockRestore());
    const { ask } = await serveShop({ event_name, customer: () => team, wait: 10 });
    await host.cli('component', 'stop', 'billing');
    const whileStopped = await ask('', {}).finally(() => host.cli('component', 'start', 'billing'));
    expect(whileStopped).toMatchObject([503, { code: 'billing_unavailable' }]);
    expect(await ask('', {})).toEqual([200, '10']);
  });
});

test('requireCredit refuses options that it does not know', () => {
  expect(() => requireCredit('calls')).toThrow("needs a meter's event name");
  expect(() => requireCredit({ event_name: 'calls', price: 5 })).toThrow('has no option "price"');
});
