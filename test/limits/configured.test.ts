// A limit that is raised for the host holds in every process and client, and a bad value stops the start.
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { createOwner, PASSWORD, Visitor } from '../support/accounts.ts';
import { forAllTests } from '../support/folders.ts';
import { blockyard } from '../support/host.ts';
import { post } from '../support/uploads.ts';
import { type LimitsApp, limitsApp, nested, startLimitsApp } from './app.ts';

const RAISED = {
  BLOCKYARD_JSON_MAX_BYTES: '4000000',
  BLOCKYARD_JSON_MAX_DEPTH: '100',
  BLOCKYARD_EVENT_MAX_BYTES: '3000000',
  BLOCKYARD_BILLING_MAX_BATCH: '8000',
  BLOCKYARD_BILLING_MAX_PAGE_SIZE: '500',
  BLOCKYARD_BILLING_MAX_BUCKETS: '50000',
  BLOCKYARD_BILLING_MAX_METADATA_BYTES: '500000',
  BLOCKYARD_BILLING_MAX_METADATA_DEPTH: '99',
  BLOCKYARD_BILLING_MAX_SECONDS_AHEAD: '3600',
  BLOCKYARD_SIGN_IN_ATTEMPTS: '12',
};

const dir = forAllTests(limitsApp);

describe('raised', () => {
  let app: LimitsApp;

  beforeAll(async () => {
    app = await startLimitsApp(dir, RAISED);
  });
  afterAll(() => app?.stop());

  test('the host takes larger and deeper JSON, and more failed sign-ins', async () => {
    const { email } = (await createOwner(app)).user;
    const signIn = (fields: object) =>
      new Visitor(app.url).api('POST /api/account/sign-in', { email, password: PASSWORD, ...fields });
    const failures = await Promise.all(Array.from({ length: 11 }, () => signIn({ password: 'a wrong guess' })));
    expect(failures.map(({ status }) => status)).toEqual(Array(11).fill(401));
    expect((await signIn({ large: 'x'.repeat(3_900_000), deep: JSON.parse(nested(99)) })).status).toBe(200);
    expect((await signIn({ large: 'x'.repeat(4_000_000) })).body.error).toContain('over 4000000 bytes');
    expect((await signIn({ deep: JSON.parse(nested(100)) })).body.error).toContain('more than 100 levels');
  });

  test('a larger event goes from one SDK to another', async () => {
    await app.publish('large', 2_900_000);
    expect((await app.delivered('large')).data.object).toHaveLength(2_900_000);
    await expect(app.publish('larger', 3_000_000)).rejects.toThrow('limit of 3000000');
  });

  test('an upload may be larger', async () => {
    expect((await post(`${app.url}/media/large`, 20e9)).status).toBe(201);
    expect(await (await post(`${app.url}/media/large`, 20e9 + 1)).text()).toContain('limit of 20000000000');
  });

  test('the payment client sends a larger batch, and reads a larger page and statistic', async () => {
    const meter = await app.newMeter();
    await expect(app.pay('meterEvents.createBatch', meter.events(8001))).rejects.toThrow('the limit is 8000');
    expect(await app.pay('meterEvents.createBatch', meter.events(8000))).toMatchObject({ accepted: 8000 });
    expect((await app.pay('meterEvents.list', { pageSize: 500 })).list).toHaveLength(500);
    await expect(app.pay('meterEvents.list', { pageSize: 501 })).rejects.toThrow('at most 500');
    expect((await meter.stats(50_000)).list).toHaveLength(8000);
    await expect(meter.stats(50_001)).rejects.toThrow('the limit is 50000');
  });

  test('metadata may be larger and deeper, and usage further ahead', async () => {
    const meter = await app.newMeter();
    const metadata = { note: 'x'.repeat(400_000), deep: JSON.parse(nested(50)) };
    expect((await app.delivered((await meter.grant(metadata)).id)).data.object.metadata).toEqual(metadata);
    const timestamp = Math.floor(Date.now() / 1000) + 3600;
    expect(await app.pay('meterEvents.create', { ...meter.events(1)[0], timestamp })).toMatchObject({ timestamp });
  });

  test('a credit event that is too deep for the host is shortened, and keeps no other back', async () => {
    const meter = await app.newMeter();
    const deep = await meter.grant(JSON.parse(nested(99)));
    const plain = await meter.grant({});
    expect((await app.delivered(deep.id)).data).toMatchObject({ truncated: true, object: { amount: '1' } });
    expect((await app.delivered(plain.id)).data).not.toHaveProperty('truncated');
  });
});

test.each([
  ['BLOCKYARD_JSON_MAX_BYTES', '2MB', 'of at least 1, or unset it for 1048576'],
  ['BLOCKYARD_JSON_MAX_DEPTH', '-1', 'of at least 1, or unset it for 64'],
  ['BLOCKYARD_EVENT_MAX_BYTES', '0', 'of at least 1, or unset it for 262144'],
  ['BLOCKYARD_BILLING_MAX_BATCH', '2,000', 'of at least 1, or unset it for 1000'],
  ['BLOCKYARD_BILLING_LOW_BALANCE_PERCENT', '100', 'from 1 to 99, or unset it for 10'],
  ['BLOCKYARD_SIGN_IN_ATTEMPTS', '2.5', 'of at least 1, or unset it for 10'],
  ['BLOCKYARD_CLIENT_TIMEOUT_MS', 'Infinity', 'of at least 1, or unset it for 75000'],
])('the host does not start with %s=%s', async (variable, value, cure) => {
  const { code, stderr } = await blockyard(['start', dir, '--port', '0'], { env: { [variable]: value } });
  expect([code, stderr]).toEqual([1, `error: ${variable} is "${value}". Give a whole number ${cure}.\n`]);
});
