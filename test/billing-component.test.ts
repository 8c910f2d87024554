import { join } from 'node:path';
import { expect, test } from 'vitest';
import { BILLING_DID } from '../src/protocol/billing.ts';
import { openDatabase } from '../src/store/sqlite-driver.ts';
import { billingApp, newDid, startBilling } from './support/billing.ts';
import { tempFolder } from './support/folders.ts';
import { blockyard } from './support/host.ts';

test('billing runs under dev, restarts without a loss, and verify checks it running or stopped', async () => {
  const billing = await startBilling(billingApp(), { command: 'dev', env: { BLOCKYARD_BILLING_MAX_PAGE_SIZE: '500' } });
  expect(billing.env).not.toHaveProperty('BLOCKYARD_BILLING_MAX_PAGE_SIZE');
  const customer_id = newDid();
  const { currency_id } = await billing.ok('POST /api/meters', {
    name: 'Calls',
    event_name: 'calls',
    unit: 'calls',
    decimal: 0,
  });
  const grant = await billing.ok('POST /api/credit-grants', {
    customer_id,
    currency_id,
    amount: '1000000',
    category: 'paid',
  });
  await expect
    .poll(() => billing.busEvents().filter(({ source }) => source === BILLING_DID))
    .toMatchObject([{ type: 'customer.credit_grant.granted', data: { object: { id: grant.id } } }]);

  const { pid } = await billing.statusOf('billing');
  let isRestarting = true;
  let sent = 0;
  const restarted = billing.cli('component', 'restart', 'billing').finally(() => {
    isRestarting = false;
  });
  while (isRestarting) {
    await billing.ok('POST /api/meter-events', {
      event_name: 'calls',
      identifier: `e${sent++}`,
      payload: { customer_id, value: '1' },
    });
  }
  expect((await restarted).code).toBe(0);
  expect((await billing.statusOf('billing')).pid).not.toBe(pid);
  await expect
    .poll(async () => (await billing.get('/api/meter-events', { status: 'processed', pageSize: 500 })).count)
    .toBe(sent);

  const running = await billing.cli('billing', 'verify', '--json');
  expect([running.code, JSON.parse(running.stdout)]).toMatchObject([0, { ok: true, checked: { events: sent } }]);
  expect(await billing.stop()).toBe(0);
  expect(billing.output()).not.toMatch(/Billing failed|SIGKILL/);

  const store = openDatabase(join(billing.data, 'app', BILLING_DID, 'billing.db'));
  store.exec("update credit_grants set remaining_amount = '7'").close();
  const stopped = await billing.cli('billing', 'verify');
  expect(stopped.code).toBe(1);
  expect(stopped.stdout).toMatch(new RegExp(`${grant.id} +remaining_amount +7 +${1_000_000 - sent}`));
});

test('verify says so when an app has no billing data', async () => {
  const { code, stderr } = await blockyard(['billing', 'verify', '--data', tempFolder()]);
  expect([code, stderr]).toEqual([1, expect.stringContaining('holds no billing data')]);
});
