// What code that was written for Payment Kit expects of a billing client. Ours and the published one both pass it.
import { randomUUID } from 'node:crypto';
import { expect, test } from 'vitest';
import { newDid } from './billing.ts';

const DAY = 86_400;
const now = () => Math.floor(Date.now() / 1000);
const units = (whole: number) => `${whole}${'0'.repeat(18)}`;

/** Stands for the client in a component that runs payment-driver.cjs. */
export function remoteClient(url: string, names: string[] = []) {
  return new Proxy(() => {}, {
    get: (_, name) => (typeof name === 'string' && name !== 'then' ? remoteClient(url, [...names, name]) : undefined),
    async apply(_target, _this, args) {
      const response = await fetch(`${url}/${names.join('.')}`, { method: 'POST', body: JSON.stringify(args) });
      const { result, error } = await response.json();
      if (error) throw Object.assign(new Error(), error);
      return result;
    },
  });
}

/** @param componentUrl Gives the address of that component, in an app with billing. */
export function testPaymentClient(componentUrl: () => string) {
  /** A meter and a customer of the test's own. */
  async function setUp(credit?: string, meterFields = {}) {
    const payment = remoteClient(componentUrl());
    const event_name = `calls_${randomUUID().slice(0, 8)}`;
    const meter = await payment.meters.create({ name: 'Calls', event_name, unit: 'calls', ...meterFields });
    const customer = await payment.customers.retrieve(newDid(), { create: true });
    const { currency_id } = meter;
    const grant = (amount: string, fields = {}) =>
      payment.creditGrants.create({ customer_id: customer.id, currency_id, amount, category: 'paid', ...fields });
    const report = (value: string, fields = {}) => {
      const payload = { customer_id: customer.id, value };
      return payment.meterEvents.create({ event_name, identifier: randomUUID(), payload, ...fields });
    };
    const reaches = ({ id }, status: string) =>
      expect.poll(async () => (await payment.meterEvents.retrieve(id)).status).toBe(status);
    if (credit) await grant(credit);
    return { payment, meter, customer, currency_id, grant, report, reaches };
  }

  test('the client sees that billing runs', async () => {
    const payment = remoteClient(componentUrl());
    await expect.poll(() => payment.hasStarted()).toBe(true);
    expect(await payment.isPaymentRunning()).toBe(true);
  });

  test('an event comes back pending, and is then paid and expanded', async () => {
    const { payment, meter, customer, currency_id, grant, report, reaches } = await setUp();
    const subscription = await payment.subscriptions.create(undefined, { customer_id: customer.id, currency_id });
    await grant('250', { subscription_id: subscription.id });
    const payload = { customer_id: customer.id, value: '100', subscription_id: subscription.id };
    const fields = { identifier: randomUUID(), timestamp: now() - 5, metadata: { region: 'north' } };

    const event = await report('', { ...fields, payload });
    expect(event).toMatchObject({
      ...fields,
      id: expect.stringMatching(/^mevt_/),
      event_name: meter.event_name,
      payload: { ...payload, value: units(100), currency_id, decimal: 18, unit: 'calls' },
      livemode: true,
      processed: false,
      status: 'pending',
      attempt_count: 0,
      credit_consumed: '0',
      credit_pending: units(100),
      created_via: 'api',
      created_at: new Date(event.created_at).toISOString(),
      updated_at: new Date(event.updated_at).toISOString(),
      processing: { queued: true, message: expect.any(String) },
    });

    await reaches(event, 'processed');
    expect(await payment.meterEvents.retrieve(event.id)).toMatchObject({
      processed: true,
      credit_consumed: units(100),
      credit_pending: '0',
      customer: { id: customer.id, did: customer.did },
      subscription: { id: subscription.id },
      meter: { id: meter.id },
    });
    await reaches(await report('', { payload: { ...payload, value: '151' } }), 'requires_action');
    const pending = await payment.meterEvents.pendingAmount({ subscription_id: subscription.id });
    expect(pending).toEqual({ [currency_id]: units(1) });
  });

  test('refusals are errors with a status and a text, and store nothing', async () => {
    const { payment, meter, report } = await setUp('10');
    const { identifier } = await report('1');
    const refusal = (status: number, text: string) => ({
      status,
      data: { error: expect.stringContaining(text), code: expect.any(String) },
    });
    await expect(report('1', { identifier })).rejects.toMatchObject(refusal(409, 'identifier'));
    await expect(report('1,000')).rejects.toMatchObject(refusal(400, 'value'));
    await expect(report('1', { timestamp: Date.now() })).rejects.toMatchObject(refusal(400, 'timestamp'));
    await expect(payment.meterEvents.retrieve('mevt_none')).rejects.toMatchObject({ status: 404 });
    await payment.meters.deactivate(meter.id);
    await expect(report('1')).rejects.toMatchObject({ data: { error: expect.stringContaining('event_name') } });
    expect((await payment.meters.activate(meter.id)).status).toBe('active');
    expect((await payment.meterEvents.list({ meter_id: meter.id })).count).toBe(1);
    await expect(payment.products.list({})).rejects.toSatisfy((error) =>
      /Blockyard lacks/.test(error.data?.error ?? error.message),
    );
  });

  test('events are listed by page and by every filter', async () => {
    const { payment, meter, customer, report } = await setUp('100');
    const mark = randomUUID();
    for (let index = 0; index < 6; index++) await report('1', { identifier: `${mark}-${index}` });
    await report('1', { payload: { customer_id: newDid(), value: '1' } });
    const list = (filters: object) => payment.meterEvents.list({ meter_id: meter.id, ...filters });
    const count = async (filters: object) => (await list(filters)).count;

    const first = await payment.meterEvents.list({ customer_id: customer.id, pageSize: 5 });
    expect(first).toMatchObject({ count: 6, list: { length: 5 }, paging: { page: 1, pageSize: 5 } });
    const second = await list({ customer_id: customer.did, pageSize: 5, page: 2 });
    expect(second.list.map(({ identifier }) => identifier)).toEqual([`${mark}-0`]);
    expect(await payment.meterEvents.list({ event_name: meter.event_name })).toMatchObject({
      count: 7,
      paging: { pageSize: 20 },
    });
    expect(await count({ q: `${mark}-3` })).toBe(1);
    expect(await count({ start: now() - 600, end: now() + 600 })).toBe(7);
    expect([await count({ start: now() + 600 }), await count({ end: now() - 600 })]).toEqual([0, 0]);
  });

  test('usage is summed by day, hour and minute, in human units', async () => {
    const { payment, meter, customer, report, reaches } = await setUp('100');
    const midnight = Math.floor(now() / DAY) * DAY - 2 * DAY;
    await report('1.5', { timestamp: midnight + 10 });
    await report('2', { timestamp: midnight + 70 });
    await reaches(await report('4', { timestamp: midnight + 3600 }), 'processed');
    const stats = (query: object) =>
      payment.meterEvents.stats({ meter_id: meter.id, start: midnight, end: midnight + 7200, ...query });
    const totals = async (query: object) =>
      (await stats(query)).list.filter(({ event_count }) => event_count > 0).map(({ total_value }) => total_value);

    const date = new Date(midnight * 1000).toISOString();
    const month = await stats({ start: now() - 30 * DAY, end: now(), granularity: 'day' });
    expect(month.list).toContainEqual({ date, timestamp: date, event_count: 3, total_value: '7.5' });
    expect(month.count).toBe(month.list.length);
    expect(await totals({ granularity: 'hour', customer_id: customer.id })).toEqual(['3.5', '4']);
    expect(await totals({ granularity: 'minute' })).toEqual(['1.5', '2', '4']);
  });

  test('usage beyond the credit is pending until the next grant', async () => {
    const { payment, customer, currency_id, grant, report, reaches } = await setUp('10');
    const event = await report('60');
    await reaches(event, 'requires_action');
    const who = { customer_id: customer.did };
    expect(await payment.meterEvents.pendingAmount(who)).toEqual({ [currency_id]: units(50) });
    expect(await payment.meterEvents.pendingAmount({ currency_id })).toEqual({ [currency_id]: units(50) });
    const isAllowed = async () => (await payment.creditGrants.verifyAvailability({ ...who, currency_id })).can_continue;
    expect(await isAllowed()).toBe(false);

    await grant('80');
    await reaches(event, 'processed');
    expect((await payment.creditGrants.summary(who))[currency_id].remainingAmount).toBe(units(30));
    expect(await isAllowed()).toBe(true);
    const { list } = await payment.creditTransactions.list({ ...who, source: event.id });
    expect(list.map(({ credit_amount }) => credit_amount)).toEqual([units(50), units(10)]);
    expect(await payment.creditTransactions.retrieve(list[0].id)).toMatchObject({ source: event.id });
    expect(await payment.creditTransactions.summary(who)).toMatchObject({
      total_credit_amount: units(60),
      transaction_count: 2,
    });
  });

  test('an app finds or makes its meter, welcomes a DID, and reads its balance', async () => {
    const payment = remoteClient(componentUrl());
    const [event_name, did] = [`minutes_${randomUUID().slice(0, 8)}`, newDid()];
    await expect(payment.meters.retrieve(event_name)).rejects.toMatchObject({ status: 404 });
    await payment.meters.create({ name: 'Video', event_name, unit: 'min', aggregation_method: 'sum', decimal: 2 });
    const { id, currency_id, paymentCurrency } = await payment.meters.retrieve(event_name);
    expect(paymentCurrency).toMatchObject({ id: currency_id, decimal: 2 });
    expect(await payment.meters.update(id, { description: 'Watched' })).toMatchObject({ description: 'Watched' });
    expect(await payment.paymentCurrencies.list({})).toContainEqual(paymentCurrency);

    const mine = { customer_id: did, currency_id };
    expect(await payment.creditGrants.summary({ customer_id: did })).toEqual({});
    const trial = { ...mine, amount: '3.25', category: 'promotional', name: 'Trial', expires_at: 0, effective_at: 0 };
    const grant = await payment.creditGrants.create(trial);
    expect(grant).toMatchObject({ object: 'credit_grant', amount: '325', remaining_amount: '325', status: 'granted' });
    expect(await payment.customers.retrieve(did)).toMatchObject({ id: expect.stringMatching(/^cus_/), did });
    expect((await payment.customers.list({ did })).list[0].id).toBe(grant.customer_id);
    expect(await payment.creditGrants.summary({ customer_id: did })).toMatchObject({
      [currency_id]: { paymentCurrency, totalAmount: '325', remainingAmount: '325', grantCount: 1 },
    });
    expect((await payment.creditGrants.list({ ...mine, status: 'granted' })).count).toBe(1);
    expect((await payment.creditGrants.holders({ currency_id })).holders).toMatchObject([
      { customer_id: grant.customer_id, balance: '325', grantCount: 1 },
    ]);
    const period = { currency_id, start_date: now() - DAY, end_date: now() + DAY };
    expect((await payment.creditGrants.stats(period)).stats).toMatchObject({ grant_count: 1, total_granted: '325' });

    expect(await payment.creditGrants.update(grant.id, { expired: true })).toMatchObject({ success: true });
    expect((await payment.creditGrants.retrieve(grant.id)).status).toBe('expired');
  });

  test('a subscription is paused, resumed and canceled', async () => {
    const { payment, customer } = await setUp();
    const { id } = await payment.subscriptions.create(undefined, { customer_id: customer.id });
    expect((await payment.subscriptions.pause(id)).status).toBe('paused');
    expect((await payment.subscriptions.resume(id)).status).toBe('active');
    await payment.subscriptions.cancel(id, { at: 'now' });
    expect((await payment.subscriptions.retrieve(id)).status).toBe('canceled');
    expect((await payment.subscriptions.list({ customer_id: customer.id })).list).toMatchObject([{ id }]);
  });

  test('test mode has meters, customers and events of its own', async ({ onTestFinished }) => {
    const { payment, meter, report } = await setUp('5');
    const live = await report('1');
    await payment.environments.setTestMode(true);
    onTestFinished(() => payment.environments.setLivemode(true));
    await expect(payment.meters.retrieve(meter.event_name)).rejects.toMatchObject({ status: 404 });
    await expect(payment.meterEvents.retrieve(live.id)).rejects.toMatchObject({ status: 404 });
    const inTest = await (await setUp('5')).report('1', { identifier: live.identifier });
    expect((await payment.meterEvents.list({})).list).toMatchObject([{ id: inTest.id, livemode: false }]);
  });
}
