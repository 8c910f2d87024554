// Billing on three real hosts, which are killed and lose their database.
import { randomUUID } from 'node:crypto';
import { sql } from 'kysely';
import { afterAll, beforeAll, expect, onTestFinished, test, vi } from 'vitest';
import type { BillingDb, Tables } from '../src/billing/data/tables.ts';
import { openPostgres } from '../src/store/postgres.ts';
import { billingApp, billingAt, newDid, useCluster } from './support/billing.ts';
import { type ClusterApp, type ClusterHost, hasCluster } from './support/cluster.ts';
import { forAllTests } from './support/folders.ts';
import { blockyard } from './support/host.ts';
import { holding, untilWaiting } from './support/ledger/host-cases.ts';
import { POSTGRES_PASSWORD } from './support/postgres.ts';

type Host = Awaited<ReturnType<typeof billingAt<ClusterHost>>>;

const PATIENTLY = { timeout: 45_000, interval: 100 };

const cluster = useCluster();
const folder = forAllTests(billingApp);
let app: ClusterApp;
let hosts: Host[];
let db: BillingDb;

beforeAll(async () => {
  if (!hasCluster) return;
  app = await cluster().createApp(folder);
  hosts = await Promise.all(times(3, startHost));
  db = await openPostgres<Tables>(app.env.BLOCKYARD_DATABASE_URL);
}, 120_000);
afterAll(() => db?.destroy());

/** PostgreSQL knows its connections by its name. */
async function startHost(index: number) {
  const name = `host-${index}`;
  const env = { BLOCKYARD_DATABASE_URL: `${app.env.BLOCKYARD_DATABASE_URL}?application_name=${name}` };
  return billingAt(await app.startHost({ name, env }));
}

/** Of a host whose settlement waits to write to the ledger. */
async function indexOfSettler() {
  const { rows } = await sql<{ name: string }>`
    select application_name as name from pg_stat_activity where wait_event = 'relation'`.execute(db);
  return hosts.findIndex(({ name }) => name === rows[0].name);
}

const hostOf = (turn: number) => hosts[turn % hosts.length];
const times = <Item>(length: number, make: (index: number) => Item) => Array.from({ length }, (_, n) => make(n));
const statusesOf = async (replies: Promise<{ status: number }>[]) =>
  (await Promise.all(replies)).map(({ status }) => status).sort();

async function setUp() {
  const meter = await hosts[0].ok('POST /api/meters', {
    name: 'Calls',
    event_name: randomUUID(),
    unit: 'calls',
    decimal: 0,
  });
  const { event_name, currency_id } = meter;
  return {
    meter,
    usage: (customer_id: string, fields = {}) => ({
      event_name,
      identifier: randomUUID(),
      payload: { customer_id, value: '1', ...fields },
    }),
    grant: (customer_id: string, amount: string) =>
      hosts[0].ok('POST /api/credit-grants', { customer_id, currency_id, amount, category: 'paid' }),
    events: () => db.selectFrom('meter_events').selectAll().where('meter_id', '=', meter.id).orderBy('seq').execute(),
    remaining: async (customer_id: string) =>
      (await hosts[0].get('/api/credit-grants/summary', { customer_id }))[currency_id]?.remainingAmount ?? '0',
  };
}

async function expectVerified() {
  const { code, stdout, stderr } = await hosts[0].cli('billing', 'verify', '--json');
  expect(code, stdout + stderr).toBe(0);
  return JSON.parse(stdout).checked;
}

test('hosts that debit one balance at once never overdraw it, and each cause is announced once', async () => {
  const { usage, grant, remaining } = await setUp();
  const did = newDid();
  const { customer_id } = await grant(did, '20');
  const debits = times(60, (n) => hostOf(n).call('POST /api/credits/consume', usage(did)));
  expect(await statusesOf(debits)).toEqual([...Array(20).fill(200), ...Array(40).fill(402)]);
  expect(await remaining(did)).toBe('0');

  await grant(did, '1');
  const announced = () =>
    hosts[0]
      .busEvents()
      .filter(({ data }) => data.object?.customer_id === customer_id)
      .map(({ type }) => type.split('.').at(-1));
  await expect
    .poll(() => announced().sort())
    .toEqual(['depleted', 'granted', 'granted', 'insufficient', 'low_balance']);
});

test('an identifier that another host took is a repeat, and with the same key a retry', async () => {
  const { usage, events } = await setUp();
  const [repeated, retried] = [usage(newDid()), usage(newDid())];
  const everywhere = (event: object, headers = {}) =>
    statusesOf(hosts.map((host) => host.call('POST /api/meter-events', event, { headers })));
  expect(await everywhere(repeated)).toEqual([200, 409, 409]);
  expect(await everywhere(retried, { 'idempotency-key': 'one call' })).toEqual([200, 200, 200]);
  expect(await events()).toHaveLength(2);
});

test('a change to a meter, a currency or a subscription holds on the other hosts at once', async () => {
  const { meter, usage } = await setUp();
  const [here, there] = hosts;
  const did = newDid();
  const { id } = await here.ok('POST /api/subscriptions', { customer_id: did });
  const send = async (route = 'POST /api/meter-events') =>
    (await there.call(route, usage(did, { subscription_id: id }))).body;
  expect(await send()).toMatchObject({ status: 'pending' });
  await here.ok(`PUT /api/payment-currencies/${meter.currency_id}`, { symbol: 'coins' });
  expect((await send('POST /api/credits/consume')).error).toContain('1 coins');
  await here.ok(`PUT /api/subscriptions/${id}/pause`);
  expect(await send()).toMatchObject({ code: 'subscription_inactive' });
  await here.ok(`PUT /api/meters/${meter.id}/deactivate`);
  expect(await send()).toMatchObject({ code: 'meter_inactive' });
});

test('verify names a difference, and says what is wrong with a database or a folder', async () => {
  const { grant } = await setUp();
  const { id } = await grant(newDid(), '5');
  const setConsumed = (consumed_amount: string) =>
    db.updateTable('credit_grants').set({ consumed_amount }).where('id', '=', id).execute();
  await setConsumed('1');
  onTestFinished(async () => void (await setConsumed('0')));
  const verify = (env = {}) => blockyard(['billing', 'verify', '--data', hosts[0].data], { env });
  const empty = { ...app.env, BLOCKYARD_DATABASE_URL: await cluster().postgres.createDatabase() };
  expect(await Promise.all([verify(app.env), verify(empty), verify()])).toMatchObject([
    { code: 1, stdout: expect.stringMatching(`${id} +consumed_amount +1 +0`) },
    { code: 1, stderr: expect.stringContaining('holds no billing data') },
    { code: 1, stderr: expect.stringContaining('Set BLOCKYARD_DATABASE_URL') },
  ]);
});

test('a host that is killed while it settles leaves its work to the others, in order and once', async () => {
  const { meter, usage, grant, events, remaining } = await setUp();
  const dids = times(6, newDid);
  for (const did of dids) await grant(did, '250');
  const batchOf = (turn: number) => {
    const order = turn % 2 ? dids : dids.toReversed();
    return { events: times(60, (n) => usage(order[n % order.length])) };
  };
  const isSettled = async () => (await events()).every(({ status }) => status !== 'pending');

  // The settler that takes this batch is held between its reads and its writes.
  const release = await holding(db, (trx) => sql`lock table ledger_entries in share mode`.execute(trx));
  await hosts[2].ok('POST /api/meter-events/batch', batchOf(0));
  await untilWaiting(db, 3);
  const [victim] = hosts.splice(await indexOfSettler(), 1);
  await victim.stop('SIGKILL');
  await release();
  await expect.poll(isSettled).toBe(true);

  const sending = times(29, (n) => hostOf(n).ok('POST /api/meter-events/batch', batchOf(n)));
  await Promise.all([...sending, expectVerified()]);
  await expect.poll(isSettled, PATIENTLY).toBe(true);

  const stored = await events();
  const debits = db.selectFrom('ledger_entries').select('event_id').where('meter_id', '=', meter.id).orderBy('seq');
  for (const customerId of new Set(stored.map((event) => event.customer_id))) {
    const own = stored.filter((event) => event.customer_id === customerId).map(({ id }) => id);
    const paid = await debits.where('customer_id', '=', customerId).execute();
    expect([own.length, await remaining(customerId)]).toEqual([300, '0']);
    expect(paid.map(({ event_id }) => event_id)).toEqual(own.slice(0, 250));
  }
  expect((await expectVerified()).events).toBeGreaterThanOrEqual(1800);
  expect(cluster().postgres.log()).not.toContain('deadlock');
}, 120_000);

test('while PostgreSQL is away billing answers 503 and can even start, and afterwards it goes on', async () => {
  const { postgres } = cluster();
  const { usage, grant, events, remaining } = await setUp();
  const did = newDid();
  await grant(did, '10');
  const [steady, restarted] = await Promise.all(hosts.map((host) => host.statusOf('billing')));
  const release = await holding(db, (trx) => sql`lock table ledger_entries in share mode`.execute(trx));
  await hosts[0].ok('POST /api/meter-events', usage(did));
  await untilWaiting(db, hosts.length);

  await postgres.kill();
  await release().catch(() => {});
  process.kill(restarted.pid, 'SIGKILL');
  const refusal = { status: 503, body: { code: 'store_unavailable' } };
  const refused = usage(did);
  for (const host of hosts) {
    await vi.waitFor(async () => expect(await host.call('GET /api/meters')).toMatchObject(refusal), PATIENTLY);
    for (const route of ['POST /api/meter-events', 'POST /api/credits/consume']) {
      expect(await host.call(route, refused)).toMatchObject(refusal);
    }
  }

  await postgres.start();
  for (const host of hosts) await vi.waitFor(() => host.get('/api/meters'), PATIENTLY);
  await hosts[1].ok('POST /api/meter-events', refused);
  await expect.poll(events).toMatchObject(Array(2).fill({ status: 'processed', attempt_count: 0 }));
  expect(await remaining(did)).toBe('8');
  expect((await hosts[0].statusOf('billing')).pid).toBe(steady.pid);
  expect(hosts[0].output()).toMatch(/Billing answers 503 until it is back.*billing goes on/s);
  for (const host of hosts) expect(host.output()).not.toMatch(new RegExp(`Billing failed at|${POSTGRES_PASSWORD}`));
  await expectVerified();
}, 120_000);
