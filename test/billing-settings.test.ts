import { expect, onTestFinished, test, vi } from 'vitest';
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

test.each([
  ['BLOCKYARD_BILLING_LOW_BALANCE_PERCENT', '100', 'from 1 to 99'],
  ['BLOCKYARD_BILLING_MAX_WAITING', '20,000', 'above zero'],
])('%s=%s is refused by name', async (variable, value, range) => {
  onTestFinished(() => void vi.unstubAllEnvs());
  vi.stubEnv(variable, value).resetModules();
  await expect(import('../src/billing/limits.ts')).rejects.toThrow(`${variable} must be a whole number ${range}`);
});
