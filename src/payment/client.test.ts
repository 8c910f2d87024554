// The client against a stand-in that records requests. The real component is in test/payment-client.test.ts.
import { json } from 'node:stream/consumers';
import { expect, onTestFinished, test, vi } from 'vitest';
import { tempFolder } from '../../test/support/folders.ts';
import { joinApp, replaceFile, serveApi, setVariables } from '../../test/support/sdk.ts';
import { BILLING_DID } from '../protocol/billing.ts';
import { ComponentStatus, registryFile } from '../protocol/registry.ts';
import payment, * as named from './index.ts';

const EVENT = { event_name: 'calls', identifier: 'one', payload: { customer_id: 'zAda', value: '1' } };

async function serveBilling(answer = (res, _count: number) => res.end('{"id":"made"}')) {
  const seen = [];
  const { entry } = await serveApi(async (req, res) => {
    const body = req.headers['content-length'] > '0' ? await json(req) : undefined;
    seen.push({ line: `${req.method} ${req.url}`, body, key: req.headers['idempotency-key'] });
    answer(res, seen.length);
  });
  const billing = { ...entry, did: BILLING_DID, name: 'billing' };
  joinApp([billing]);
  return { seen, billing };
}

/** Gives this process a registry file, and a function that sets billing's status in it. */
function hostWith(billing: object) {
  const dir = tempFolder();
  const setStatus = (status: number) =>
    replaceFile(registryFile(dir), JSON.stringify({ components: [{ ...billing, status }] }));
  setStatus(ComponentStatus.stopped);
  setVariables({ BLOCKLET_APP_DATA_DIR: dir });
  return setStatus;
}

test('every member of the default export is a named export too', () => {
  expect(named).toMatchObject(payment);
});

test('arguments become the path, the query and the body', async () => {
  const { seen } = await serveBilling();
  const subscription = { customer_id: 'zAda' };
  const filters = Object.freeze({ q: 'a&b', livemode: false });
  expect(await payment.meterEvents.create(EVENT)).toEqual({ id: 'made' });
  await payment.meterEvents.createBatch([EVENT]);
  await payment.meterEvents.list(filters);
  await payment.meters.retrieve('a/b?c#$&é');
  await payment.customers.retrieve('zAda', { create: true });
  await payment.subscriptions.create(subscription);
  await payment.subscriptions.create(undefined, subscription);
  await payment.subscriptions.create(subscription, { livemode: false });
  await payment.subscriptions.create({ livemode: false }, subscription);
  expect(seen.map(({ line, body }) => [line, body])).toEqual([
    ['POST /api/meter-events?livemode=true', EVENT],
    ['POST /api/meter-events/batch?livemode=true', { events: [EVENT] }],
    ['GET /api/meter-events?q=a%26b&livemode=false', undefined],
    ['GET /api/meters/a%2Fb%3Fc%23%24%26%C3%A9?livemode=true', undefined],
    ['GET /api/customers/zAda?livemode=true', { create: true }],
    ['POST /api/subscriptions?livemode=true', subscription],
    ['POST /api/subscriptions?livemode=true', subscription],
    ['POST /api/subscriptions?livemode=false', subscription],
    ['POST /api/subscriptions?livemode=false', subscription],
  ]);
});

test('an argument that would lead to the data of others is refused unsent', async () => {
  const { seen } = await serveBilling();
  for (const id of [undefined, '', '.', '..', 'search', {}]) {
    await expect(payment.customers.retrieve(id)).rejects.toThrow('needs an id');
  }
  await expect(payment.meterEvents.list('zAda')).rejects.toThrow('must be an object');
  expect(seen).toEqual([]);
});

test('a retry carries the key of its call, and the next call another', async () => {
  const { seen } = await serveBilling((res, count) => {
    if (count === 1) res.destroy();
    else res.writeHead(count === 2 ? 503 : 200).end('{}');
  });
  await payment.meterEvents.create(EVENT);
  await payment.meterEvents.create(EVENT);
  const [first, second, third, next] = seen.map(({ key }) => key);
  expect([second, third]).toEqual([first, first]);
  expect(next).not.toBe(first);
});

test('a refusal is final, and carries its status and body', async () => {
  const data = { error: 'It is taken.', code: 'taken' };
  const { seen } = await serveBilling((res) => res.writeHead(409).end(JSON.stringify(data)));
  const error = await payment.meterEvents.create(EVENT).catch((cause) => cause);
  expect(error).toMatchObject({ message: expect.stringContaining(data.error), response: { status: 409, data } });
  expect(seen).toHaveLength(1);
});

test('requireCredit asks for another try while billing has too much to store', async () => {
  const logged = vi.spyOn(console, 'error').mockImplementation(() => {});
  onTestFinished(() => logged.mockRestore());
  const charge = payment.requireCredit({ event_name: 'calls', customer: () => 'zAda' });
  const { entry } = await serveApi((req, res) => charge(req, res, () => res.end()));
  await serveBilling((res) => res.writeHead(429).end('{"code":"queue_full"}'));
  const { status, headers } = await fetch(`http://127.0.0.1:${entry.port}`);
  expect([status, headers.get('retry-after')]).toEqual([503, '5']);
});

test('a method that billing lacks says so', async () => {
  await expect(payment.checkout.sessions.create({})).rejects.toThrow('Blockyard lacks checkout.sessions.create');
  await expect(payment.subscriptions.returnStake('sub_1')).rejects.toMatchObject({ code: 'ERR_NOT_SUPPORTED' });
});

test('test mode goes with every call', async () => {
  const { seen } = await serveBilling();
  payment.environments.setTestMode(true);
  onTestFinished(() => payment.environments.setLivemode(true));
  await payment.meters.list();
  await payment.meters.list({ page: 2 });
  expect(seen.map(({ line }) => line)).toEqual([
    'GET /api/meters?livemode=false',
    'GET /api/meters?page=2&livemode=false',
  ]);
});

test.each([
  [{}, true],
  [{ PAYMENT_TEST_MODE: 'TRUE' }, false],
  [{ PAYMENT_LIVEMODE: '', PAYMENT_LIVE_MODE: 'false' }, false],
  [{ PAYMENT_LIVEMODE: 'true', PAYMENT_TEST_MODE: 'true' }, true],
  [{ PAYMENT_TEST_MODE: 'maybe' }, /PAYMENT_TEST_MODE must be true or false/],
])('the variables %j give live mode %s', async (variables, expected) => {
  setVariables(variables);
  vi.resetModules();
  const { getLivemode } = (await import('./environments.ts')).environments;
  if (expected instanceof RegExp) expect(getLivemode).toThrow(expected);
  else expect(getLivemode()).toBe(expected);
});

test('an app without billing is told what to add', async () => {
  joinApp([]);
  expect(payment.isPaymentRunning()).toBe(false);
  await expect(payment.meters.list()).rejects.toThrow('source: { builtin: billing }');
  await expect(payment.ensureStart(vi.fn(), true)).rejects.toThrow('The app has no billing');
});

test('a call waits for billing to start, but not for ever', async () => {
  const setStatus = hostWith((await serveBilling()).billing);
  await expect(payment.meters.list({}, undefined, { wait: 20 })).rejects.toThrow('did not start within 20 ms');
  const waiting = payment.meters.retrieve('calls');
  setTimeout(() => setStatus(ComponentStatus.running), 50);
  expect(await waiting).toEqual({ id: 'made' });
});

test('ensureStart runs its callback once billing runs, and only once', async () => {
  const setStatus = hostWith((await serveBilling()).billing);
  const [later, awaited, atOnce] = [vi.fn(), vi.fn(), vi.fn()];
  await payment.ensureStart(later);
  const waiting = payment.ensureStart(awaited, true);
  expect([later.mock.calls, awaited.mock.calls]).toEqual([[], []]);

  for (const status of [ComponentStatus.running, ComponentStatus.stopped, ComponentStatus.running]) {
    setStatus(status);
    expect(payment.isPaymentRunning()).toBe(status === ComponentStatus.running);
  }
  await Promise.all([waiting, payment.ensureStart(atOnce)]);
  expect([later, awaited, atOnce].map(({ mock }) => mock.calls.length)).toEqual([1, 1, 1]);
});
