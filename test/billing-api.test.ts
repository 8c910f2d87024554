// The billing component's HTTP API, on one host. What the clients need of it is in support/payment-contract.ts.
import { randomUUID } from 'node:crypto';
import { request } from 'node:http';
import { text } from 'node:stream/consumers';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { ROUTES } from '../src/billing/api/routes.ts';
import { SecretKey } from '../src/identity/ed25519.ts';
import { signRequest } from '../src/protocol/signed-request.ts';
import { createOwner, invite, type Visitor } from './support/accounts.ts';
import { billingApp, newDid, startBilling } from './support/billing.ts';
import { forAllTests } from './support/folders.ts';

const app = forAllTests(billingApp);
const now = () => Math.floor(Date.now() / 1000);
const nested = (levels: number): object => (levels > 1 ? { a: nested(levels - 1) } : {});

let billing: Awaited<ReturnType<typeof startBilling>>;
let owner: Visitor;

beforeAll(async () => {
  billing = await startBilling(app, { keep: true });
  owner = await createOwner(billing);
}, 60_000);
afterAll(() => billing?.stop());

/** A meter with two decimal places, and a customer who is stored at first use. */
async function setUp(did = newDid()) {
  const meter = await billing.ok('POST /api/meters', {
    name: 'Calls',
    event_name: randomUUID(),
    unit: 'calls',
    decimal: 2,
  });
  const usage = (value: unknown = '1', fields = {}, payload = {}) => ({
    event_name: meter.event_name,
    identifier: randomUUID(),
    payload: { customer_id: did, value, ...payload },
    ...fields,
  });
  const credit = (amount: unknown = '10', fields = {}) => ({
    customer_id: did,
    currency_id: meter.currency_id,
    amount,
    category: 'paid',
    ...fields,
  });
  const report = (...args: Parameters<typeof usage>) => billing.ok('POST /api/meter-events', usage(...args));
  const grant = (...args: Parameters<typeof credit>) => billing.ok('POST /api/credit-grants', credit(...args));
  return { did, meter, usage, credit, report, grant };
}

async function asUser(user: Visitor, route: string, body?: object, headers = {}) {
  const [method, path] = route.split(' ');
  const response = await user.fetch(`/billing${path}`, { method, body: JSON.stringify(body), headers });
  return { status: response.status, body: await response.json() };
}

function refusal(status: number, field: string) {
  return { status, body: { error: expect.stringContaining(field), code: expect.any(String), field } };
}

describe('access', () => {
  const guarded = ROUTES.filter(({ access }) => access !== 'public');
  const nameOf = ({ method, path }) => `${method} ${path.replace(/:\w+/, 'x')}`;

  test('every route of the API is guarded, and a customer can only read', () => {
    expect(ROUTES.filter(({ path, access }) => path.startsWith('/api') && access === 'public')).toEqual([]);
    expect(ROUTES.filter(({ method, access }) => method !== 'GET' && access !== 'staff')).toEqual([]);
  });

  test("x-user headers and another app's signature open no route, even on the component's own port", async () => {
    const { port } = await billing.statusOf('billing');
    const claims = { 'x-user-did': owner.user.did, 'x-user-role': 'owner', 'x-component-did': 'zCaller' };
    const otherKey = SecretKey.generate();
    for (const name of guarded.map(nameOf)) {
      const [method = '', url = ''] = name.split(' ');
      for (const headers of [claims, signRequest({ method, url }, otherKey)]) {
        const response = await fetch(`http://127.0.0.1:${port}${url}`, { method, headers });
        expect([response.status, (await response.json()).code], name).toEqual([401, 'unauthenticated']);
      }
    }
  });

  test('a signature covers the mode and the body', async () => {
    const body = { name: 'Points', symbol: 'P' };
    const headers = signRequest({ method: 'POST', url: '/api/payment-currencies?livemode=false', body }, billing.key);
    const send = async (livemode: boolean, sent: object) => {
      const url = `${billing.url}/billing/api/payment-currencies?livemode=${livemode}`;
      return (await fetch(url, { method: 'POST', headers, body: JSON.stringify(sent) })).status;
    };
    expect([await send(true, body), await send(false, { ...body, decimal: 1 }), await send(false, body)]).toEqual([
      401, 401, 200,
    ]);
  });

  test('owners and admins write, but a cookie alone does not', async () => {
    const { credit, did } = await setUp();
    const forged = await asUser(owner, 'POST /api/credit-grants', credit(), { 'x-csrf-token': 'guess' });
    expect(forged).toMatchObject({ status: 403, body: { code: 'csrf' } });
    expect((await asUser(owner, `GET /api/customers/${did}?create=true`)).status).toBe(404);
    for (const user of [owner, await invite(billing, 'admin')]) {
      expect((await asUser(user, 'POST /api/credit-grants', credit())).status).toBe(200);
    }
  });

  test("a customer reads their own account, and nothing of another's", async () => {
    const member = await invite(billing);
    const read = (path: string) => asUser(member, `GET /api${path}`);
    const other = await setUp();
    const theirs = {
      'credit-grants': await other.grant('7', { name: 'secret' }),
      'meter-events': await billing.ok('POST /api/credits/consume', other.usage('2', { identifier: 'secret' })),
      'credit-transactions': (await billing.get('/api/credit-transactions', { customer_id: other.did })).list[0],
      subscriptions: await billing.ok('POST /api/subscriptions', { customer_id: other.did }),
    };
    await other.report('50', {}, { subscription_id: theirs.subscriptions.id });
    const range = `meter_id=${other.meter.id}&start=${now() - 600}&end=${now() + 600}`;

    async function expectOnlyOwn(count: number) {
      for (const [kind, { id }] of Object.entries(theirs)) {
        expect((await read(`/${kind}/${id}`)).status, kind).toBe(404);
        expect((await read(`/${kind}?starting_after=${id}`)).status, kind).toBe(400);
        for (const who of [other.did, theirs.subscriptions.customer_id, newDid()]) {
          expect((await read(`/${kind}?customer_id=${who}`)).status, kind).toBe(403);
        }
        expect((await read(`/${kind}`)).body, kind).toMatchObject({ count, list: { length: count } });
      }
      for (const path of [
        '/meter-events?q=secret',
        `/meter-events?subscription_id=${theirs.subscriptions.id}`,
        '/credit-grants?q=secret',
        `/credit-transactions?source=${theirs['meter-events'].id}`,
        `/credit-transactions?type=all&credit_grant_id=${theirs['credit-grants'].id}`,
      ]) {
        expect((await read(path)).body, path).toMatchObject({ count: 0, list: [] });
      }
      expect((await read(`/meter-events/stats?${range}`)).body.list.map(({ total_value }) => total_value)).toEqual(
        count ? ['1'] : [],
      );
      expect((await read(`/meter-events/stats?${range}&customer_id=${other.did}`)).status).toBe(403);
      expect((await read(`/credit-grants/summary?customer_id=${other.did}`)).status).toBe(403);
      expect((await read(`/meter-events/pending-amount?subscription_id=${theirs.subscriptions.id}`)).body).toEqual({});
      expect((await read('/meter-events/pending-amount')).body).toEqual({});
      expect((await read('/credit-transactions/summary')).body.transaction_count).toBe(count);
      expect((await read('/meters')).body.count).toBe(count);
    }

    await expectOnlyOwn(0);
    expect((await read('/me')).body).toEqual({ customer: null, balances: [] });
    const mine = { customer_id: member.user.did };
    await other.grant('3', mine);
    await billing.ok('POST /api/credits/consume', other.usage('1', {}, mine));
    await billing.ok('POST /api/subscriptions', mine);
    await expectOnlyOwn(1);
    expect((await read('/me')).body).toMatchObject({
      customer: { did: member.user.did },
      balances: [{ remaining: '200', pending: '0' }],
    });
    expect((await read(`/meter-events?customer_id=${member.user.did}`)).body.count).toBe(1);

    for (const name of guarded.filter(({ access }) => access === 'staff').map(nameOf)) {
      expect((await asUser(member, name)).status, name).toBe(403);
    }
  });
});

describe('bad input', () => {
  test('an event is refused by its field, and not even its customer is stored', async () => {
    const { did, meter, usage } = await setUp();
    const idle = (await setUp()).meter;
    await billing.ok(`PUT /api/meters/${idle.id}/deactivate`);
    const foreign = await billing.ok('POST /api/subscriptions', { customer_id: newDid() });
    const cases: [field: string, body: object][] = [
      ...['0', '-1', 'abc', '1,000', '0.001', '', null, true, {}].map((value): [string, object] => [
        'payload.value',
        usage(value),
      ]),
      ['event_name', usage('1', { event_name: 'unknown' })],
      ['event_name', usage('1', { event_name: idle.event_name })],
      ['identifier', usage('1', { identifier: undefined })],
      ['identifier', usage('1', { identifier: ' ' })],
      ['identifier', usage('1', { identifier: 'x'.repeat(256) })],
      ['identifier', usage('1', { identifier: 'a\0b' })],
      ['identifier', usage('1', { identifier: 'a\ud800' })],
      ['timestamp', usage('1', { timestamp: Date.now() })],
      ['timestamp', usage('1', { timestamp: now() + 30 * 86_400 })],
      ['timestamp', usage('1', { timestamp: 'yesterday' })],
      ['livemode', usage('1', { livemode: false })],
      ['payload', usage('1', { payload: [] })],
      ['payload.customer_id', usage('1', {}, { customer_id: 'someone' })],
      ['payload.subscription_id', usage('1', {}, { subscription_id: foreign.id })],
      ['metadata', usage('1', { metadata: [] })],
      ['metadata', usage('1', { metadata: nested(33) })],
      ['metadata', usage('1', { metadata: { note: 'x'.repeat(40_000) } })],
      ['metadata.tags.0', usage('1', { metadata: { tags: ['\0'] } })],
    ];
    for (const [field, body] of cases) {
      for (const route of ['POST /api/meter-events', 'POST /api/credits/consume']) {
        const reply = await billing.call(route, body);
        expect(reply, JSON.stringify(body).slice(0, 200)).toMatchObject(refusal(reply.status, field));
        expect(Math.floor(reply.status / 100)).toBe(4);
      }
    }
    const batch = await billing.ok('POST /api/meter-events/batch', { events: cases.map(([, body]) => body) });
    expect(batch.results.map(({ field }) => field)).toEqual(cases.map(([field]) => field));
    expect((await billing.get('/api/customers', { did })).count).toBe(0);
    expect((await billing.get('/api/meter-events', { meter_id: meter.id })).count).toBe(0);
  });

  test('so are grants, meters, subscriptions and customers', async () => {
    const { did, meter, credit } = await setUp();
    const currencies = await billing.get('/api/payment-currencies');
    const newMeter = (fields: object) => ({ name: 'N', event_name: randomUUID(), unit: 'u', ...fields });
    for (const [route, body, status, field] of [
      ['POST /api/credit-grants', credit('0'), 400, 'amount'],
      ['POST /api/credit-grants', credit('1', { amount: undefined }), 400, 'amount'],
      ['POST /api/credit-grants', credit('1', { livemode: false }), 400, 'livemode'],
      ['POST /api/credit-grants', credit('1', { category: 'free' }), 400, 'category'],
      ['POST /api/credit-grants', credit('1', { priority: 101 }), 400, 'priority'],
      ['POST /api/credit-grants', credit('1', { expires_at: Date.now() }), 400, 'expires_at'],
      ['POST /api/credit-grants', credit('1', { currency_id: 'pc_none' }), 404, 'currency_id'],
      ['POST /api/meters', newMeter({ event_name: meter.event_name }), 409, 'event_name'],
      ['POST /api/meters', newMeter({ name: 'x'.repeat(65) }), 400, 'name'],
      ['POST /api/meters', newMeter({ aggregation_method: 'last' }), 400, 'aggregation_method'],
      ['POST /api/meters', newMeter({ decimal: 1.5 }), 400, 'decimal'],
      ['POST /api/meters', newMeter({ currency_id: meter.currency_id, decimal: 3 }), 400, 'decimal'],
      [`PUT /api/payment-currencies/${meter.currency_id}`, { decimal: 3 }, 400, 'decimal'],
      ['POST /api/subscriptions', { customer_id: did, currency_id: 'pc_none' }, 404, 'currency_id'],
      [`PUT /api/customers/${did}`, { name: 7 }, 400, 'name'],
      ['GET /api/customers/a%00b', undefined, 400, 'id'],
    ] as const) {
      expect(await billing.call(route, body), field).toMatchObject(refusal(status, field));
    }
    expect((await billing.get('/api/customers', { did })).count).toBe(0);
    expect(await billing.get('/api/payment-currencies')).toEqual(currencies);
  });

  test('a query is refused by its parameter', async () => {
    const { meter } = await setUp();
    const range = { meter_id: meter.id, start: now() - 30 * 86_400, end: now() };
    for (const [path, query, field] of [
      ['meter-events', { page: 0 }, 'page'],
      ['meter-events', { pageSize: 101 }, 'pageSize'],
      ['meter-events', { order: 'id; drop table meters' }, 'order'],
      ['meter-events', { status: 'done' }, 'status'],
      ['meter-events', { start: Date.now() }, 'start'],
      ['meter-events', { start: 2, end: 1 }, 'end'],
      ['meter-events', { q: ['a', 'b'] }, 'q'],
      ['meter-events', { q: '\0' }, 'q'],
      // An app's missing id must not turn into every customer's data.
      ['meter-events', { customer_id: null }, 'customer_id'],
      ['meter-events/stats', { ...range, end: undefined }, 'end'],
      ['meter-events/stats', { ...range, granularity: 'minute' }, 'granularity'],
      ['credit-grants/summary', {}, 'customer_id'],
    ] as const) {
      expect(await billing.call(`GET /api/${path}`, undefined, { query }), field).toMatchObject(refusal(400, field));
    }
    expect(await asUser(owner, 'GET /api/meters?livemode=test')).toMatchObject(refusal(400, 'livemode'));
  });

  test('no odd value in a body is a failure of the server', async () => {
    const { did, usage, credit } = await setUp();
    const { id } = await billing.ok('POST /api/subscriptions', { customer_id: did });
    const grant = { priority: 1, effective_at: 0, expires_at: 0, subscription_id: id, livemode: true };
    const bodies: Record<string, () => object> = {
      'POST /api/credit-grants': () => credit('1', grant),
      'POST /api/meter-events': () => usage('1', { timestamp: 0, source_data: [] }),
      'POST /api/meters': () => ({ name: 'N', event_name: randomUUID(), unit: 'u', decimal: 2, currency_id: null }),
      'POST /api/subscriptions': () => ({ customer_id: did, current_period_end: 0, items: [] }),
      [`PUT /api/subscriptions/${id}/cancel`]: () => ({ at: 'custom', time: now() + 3600 }),
    };
    for (const [route, body] of Object.entries(bodies)) {
      await billing.ok(route, body());
      for (const field of Object.keys(body())) {
        const odd = [null, '', -1, 0.5, 1e11, 1e308, 'did:abt:', [[]], { toString: 1 }];
        const replies = await Promise.all(odd.map((value) => billing.call(route, { ...body(), [field]: value })));
        expect(
          odd.filter((_, index) => replies[index].status >= 500),
          `${route} ${field}`,
        ).toEqual([]);
      }
    }
  });

  test('a limit is named when it is passed', async () => {
    const errorOf = async (body: unknown) => {
      const reply = await billing.call('POST /api/meter-events/batch', body);
      return `${reply.status} ${reply.body.error}`;
    };
    expect(await errorOf({ events: Array(1001).fill({}) })).toMatch(/^400 .*1000.*BLOCKYARD_BILLING_MAX_BATCH/);
    expect(await errorOf({ events: 'x'.repeat(1 << 20) })).toMatch(/^413 .*BLOCKYARD_JSON_MAX_BYTES/);
    expect(await errorOf(nested(65))).toMatch(/^400 .*64 levels/);
    expect(await errorOf([])).toMatch(/^400 .*JSON object/);
  });

  test.for([
    'GET /api/products',
    'POST /api/webhook-endpoints',
    'PUT /api/subscriptions/x/recover',
    'DELETE /api/subscriptions/x',
    'GET /api/subscriptions/search',
  ])('%s is lacking', async (route) => {
    expect(await billing.call(route)).toMatchObject({
      status: 404,
      body: { error: expect.stringContaining('Blockyard lacks') },
    });
  });
});

describe('repeats', () => {
  test('a retry with the same Idempotency-Key gets what the first attempt stored', async () => {
    const { did, usage, credit } = await setUp();
    for (const [route, body] of [
      ['POST /api/meters', { name: 'N', event_name: randomUUID(), unit: 'u' }],
      ['POST /api/payment-currencies', { name: 'Points', symbol: 'P' }],
      ['POST /api/subscriptions', { customer_id: did }],
      ['POST /api/credit-grants', credit()],
      ['POST /api/credits/consume', usage()],
      ['POST /api/meter-events', usage()],
    ] as const) {
      const headers = { 'idempotency-key': randomUUID() };
      const [first, second] = await Promise.all([1, 2].map(() => billing.ok(route, body, { headers })));
      expect(second.id, route).toBe(first.id);
    }
  });

  test('a batch has a result for each event, and its retry the same', async () => {
    const { usage, report } = await setUp();
    const [earlier, fresh] = [await report(), usage()];
    const events = [fresh, null, fresh, usage('1', { identifier: earlier.identifier }), usage('2')];
    const send = () =>
      billing.ok('POST /api/meter-events/batch', { events }, { headers: { 'idempotency-key': 'batch' } });
    const outcomes = ({ results }) => results.map(({ event, status }) => event?.id ?? status);
    const first = await send();
    expect(first).toMatchObject({ accepted: 2, refused: 3 });
    expect(outcomes(first)).toEqual([expect.any(String), 400, 409, 409, expect.any(String)]);
    expect(outcomes(await send())).toEqual(outcomes(first));
  });
});

describe('reading', () => {
  test('q is text and no pattern, and pages follow any order or cursor', async () => {
    const { did, meter, report } = await setUp();
    const names = ['100%', 'a_b', 'aXb', 'É!\\', "it's"];
    const ids: string[] = [];
    for (const [index, identifier] of names.entries())
      ids.push((await report('1', { identifier, timestamp: now() - index * 100 })).id);
    const list = async (query: object) =>
      (await billing.get('/api/meter-events', { customer_id: did, ...query })).list.map(({ identifier }) => identifier);

    for (const [q, found] of [
      ['%', '100%'],
      ['A_B', 'a_b'],
      ['É!', 'É!\\'],
      ['\\', 'É!\\'],
      ["'", "it's"],
    ]) {
      expect(await list({ q }), q).toEqual([found]);
    }
    expect(await list({ q: '', status: '' })).toEqual(names.toReversed());
    expect(await list({ order: 'created_at:ASC', limit: 2, page: 2 })).toEqual(names.slice(2, 4));
    expect(await list({ order: ['timestamp:DESC'] })).toEqual(names);
    expect(await list({ starting_after: ids[2] })).toEqual([names[1], names[0]]);
    expect(await list({ ending_before: ids[1], limit: 2 })).toEqual([names[3], names[2]]);
    expect(await list({ meter_id: meter.id, event_name: 'another' })).toEqual([]);
    await expect.poll(() => list({ status: 'requires_action' })).toHaveLength(5);
    expect(await billing.call(`POST /api/meter-events/${ids[0]}/retry`)).toMatchObject({ status: 409 });
  });

  test('a GET with a body makes a customer, whose id and DID then name the same one', async () => {
    const [did, body] = [newDid(), { create: true }];
    const url = `/api/customers/${did}?livemode=true`;
    const headers = {
      ...signRequest({ method: 'GET', url, body }, billing.key),
      'content-length': JSON.stringify(body).length,
    };
    const reply = await new Promise<string>((resolve) =>
      request(`${billing.url}/billing${url}`, { headers }, (res) => resolve(text(res))).end(JSON.stringify(body)),
    );
    const { id } = JSON.parse(reply);
    await billing.ok(`PUT /api/customers/${id}`, { name: 'Orchard 果园', metadata: { tier: 2 } });
    await billing.ok(`PUT /api/customers/did:abt:${did}`, { email: 'orchard@example.com' });
    const found = await billing.get('/api/customers/search', { query: '果园' });
    expect(found.list).toMatchObject([{ id, did, email: 'orchard@example.com', metadata: { tier: 2 } }]);
    expect((await billing.call(`GET /api/customers/${id}`, undefined, { livemode: false })).status).toBe(404);
    expect((await billing.get('/api/credit-grants', { customer_id: id }, false)).count).toBe(0);
  });

  test('text is sorted by code point, and a missing value comes first', async () => {
    const phone = randomUUID();
    for (const name of ['b', null, 'É', 'a', 'Z']) await billing.ok(`PUT /api/customers/${newDid()}`, { name, phone });
    const names = async (order: string) =>
      (await billing.get('/api/customers', { q: phone, order })).list.map(({ name }) => name || null);
    expect(await names('name:ASC')).toEqual([null, 'Z', 'a', 'b', 'É']);
    expect(await names('name:DESC')).toEqual(['É', 'b', 'a', 'Z', null]);
  });

  test('odd text comes back as it was sent, and identifiers that only look alike are different', async () => {
    const { did, usage } = await setUp();
    const marks = [
      'é',
      'e\u0301',
      'É',
      'x ',
      'x',
      '\\u0000',
      '\\',
      '{a,"b"}',
      "'; --",
      '%_',
      '\n\u0001',
      '😀\uffff',
      '\ufffd',
    ];
    const metadata = Object.fromEntries(marks.map((mark) => [mark, mark]));
    const identifiers = ['NULL', ...marks.map((mark) => did + mark), '界'.repeat(255)];
    const events = identifiers.map((identifier) => usage('1', { identifier, metadata }));
    expect(await billing.ok('POST /api/meter-events/batch', { events })).toMatchObject({ refused: 0 });
    const again = await billing.ok('POST /api/meter-events/batch', { events });
    expect(again.results.map(({ status }) => status)).toEqual(events.map(() => 409));
    const { list } = await billing.get('/api/meter-events', { customer_id: did, order: 'created_at:ASC' });
    expect(list.map((each) => [each.identifier, each.metadata])).toEqual(identifiers.map((each) => [each, metadata]));

    await billing.ok('POST /api/subscriptions', { customer_id: did, metadata });
    const query = { customer_id: did, 'metadata.\\u0000': '\\u0000' };
    expect((await billing.get('/api/subscriptions', query)).count).toBe(1);
  });

  test('holders and grant statistics are exact above 2^63', async () => {
    const { meter, grant } = await setUp();
    const { currency_id } = meter;
    await grant('9', { customer_id: newDid(), metadata: { granted_by: 'shop' } });
    await grant('100000000000000000000.01');
    await grant('1', { category: 'promotional' });
    await grant('5', { customer_id: newDid(), effective_at: now() + 3600 });
    expect(await billing.get('/api/credit-grants/holders', { currency_id })).toMatchObject({
      holders: [{ balance: '10000000000000000000101', grantCount: 2 }, { balance: '900' }],
      paging: { total: 2, totalPages: 1 },
    });
    const stats = (query: object) =>
      billing.get('/api/credit-grants/stats', { currency_id, start_date: 0, end_date: now() + 60, ...query });
    expect((await stats({ category: 'paid' })).stats).toMatchObject({
      grant_count: 3,
      total_granted: '10000000000000000001401',
    });
    const [{ created_at }] = (await billing.get('/api/credit-grants', { currency_id, order: 'created_at:ASC' })).list;
    for (const minutes of [-720, 840]) {
      const date = new Date(Date.parse(created_at) + minutes * 60_000).toISOString().slice(0, 10);
      expect((await stats({ granted_by: 'shop', timezone_offset: minutes })).daily_stats).toMatchObject([
        { date, total_granted: '900' },
      ]);
    }
  });

  test('the ledger lists usage unless asked for more, and sums it for a range', async () => {
    const { did, usage, grant } = await setUp();
    const { id } = await grant('10');
    await billing.ok('POST /api/credits/consume', usage('2.5'));
    await billing.ok(`PUT /api/credit-grants/${id}`, { expired: true });
    const entries = async (query: object) =>
      (await billing.get('/api/credit-transactions', query)).list.map(
        ({ type, credit_amount }) => `${type} ${credit_amount}`,
      );
    expect(await entries({ customer_id: did })).toEqual(['usage 250']);
    expect(await entries({ credit_grant_id: id, type: 'all' })).toEqual(['expiry 750', 'usage 250', 'grant 1000']);
    const total = async (range: object) =>
      (await billing.get('/api/credit-transactions/summary', { customer_id: did, ...range })).total_credit_amount;
    expect([await total({}), await total({ end: now() }), await total({ start: now() + 60 })]).toEqual([
      '250',
      '250',
      '0',
    ]);
  });

  test('subscriptions are found by status and metadata, and a canceled one stays so', async () => {
    const customer_id = newDid();
    const create = (fields: object) => billing.ok('POST /api/subscriptions', { customer_id, ...fields });
    const end = now() + 3600;
    const active = await create({ metadata: { 'a"b': 1, trial: true }, current_period_end: end });
    const canceled = await create({ metadata: { trial: false } });
    const cancel = ({ id }, body: object) => billing.call(`PUT /api/subscriptions/${id}/cancel`, body);
    expect(await cancel(canceled, { at: 'custom' })).toMatchObject(refusal(400, 'time'));
    expect((await cancel(canceled, {})).body.status).toBe('canceled');
    expect((await billing.call(`PUT /api/subscriptions/${canceled.id}/resume`)).status).toBe(409);
    expect((await cancel(active, { at: 'current_period_end' })).body).toMatchObject({
      status: 'active',
      cancel_at: end,
    });

    const list = async (query: object) =>
      (await billing.get('/api/subscriptions', { customer_did: customer_id, ...query })).list.map(({ id }) => id);
    expect(await list({ activeFirst: true })).toEqual([active.id, canceled.id]);
    expect(await list({ status: 'active,trialing' })).toEqual([active.id]);
    expect(await list({ 'metadata.trial': true, 'metadata.a"b': 1 })).toEqual([active.id]);
  });
});
