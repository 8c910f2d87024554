import { expect, test } from 'vitest';
import { billingApp, newDid, startBilling } from './support/billing.ts';

test('the host passes the low-balance mark on to billing', async () => {
  const billing = await startBilling(billingApp(), { env: { BLOCKYARD_BILLING_LOW_BALANCE_PERCENT: '50' } });
  const customer_id = newDid();
  const meter = { name: 'Calls', event_name: 'calls', unit: 'calls', decimal: 0 };
  const { currency_id } = await billing.ok('POST /api/meters', meter);
  await billing.ok('POST /api/credit-grants', { customer_id, currency_id, amount: '10', category: 'paid' });
  const payload = { customer_id, value: '6' };
  await billing.ok('POST /api/meter-events', { event_name: 'calls', identifier: 'one', payload });
  await expect
    .poll(() => billing.busEvents().filter(({ type }) => type === 'customer.credit.low_balance'))
    .toMatchObject([{ data: { object: { remaining_amount: '4', threshold: '5' } } }]);
});
