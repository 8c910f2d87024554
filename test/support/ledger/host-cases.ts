// Several engines on one PostgreSQL database. A test holds a lock itself to bring about the order that it is about.
import { sql } from 'kysely';
import { expect, it } from 'vitest';
import type { BillingDb } from '../../../src/billing/data/tables.ts';
import { readInPages } from '../../../src/billing/export/read-in-pages.ts';
import { lockCustomers } from '../../../src/billing/ledger/customers.ts';
import { Refusal } from '../../../src/billing/refusal.ts';
import { didFromName } from '../../../src/identity/did.ts';
import { ALICE, BOB, type Ledger, type OpenLedger } from './fixture.ts';

/** Runs `take` in a transaction, which stays open until the function that it gives is called. */
export function holding(db: BillingDb, take: (trx: BillingDb) => Promise<unknown>) {
  return new Promise<() => Promise<void>>((resolve, reject) => {
    const ended: Promise<void> = db.transaction().execute(async (trx) => {
      await take(trx);
      await new Promise<void>((commit) =>
        resolve(() => {
          commit();
          return ended;
        }),
      );
    });
    ended.catch(reject);
  });
}

export async function untilWaiting(db: BillingDb, count: number) {
  const waiting = sql`select 1 from pg_stat_activity where datname = current_database() and wait_event_type = 'Lock'`;
  await expect.poll(async () => (await waiting.execute(db)).rows.length).toBe(count);
}

/** A sequence is not rolled back, so it shows a transaction that lost a race or a deadlock and ran again. */
async function lastSeq(db: BillingDb, table: string) {
  const { rows } = await sql<{ last_value: number }>`select last_value from ${sql.id(`${table}_seq_seq`)}`.execute(db);
  return rows[0]?.last_value;
}

export function hostCases(open: OpenLedger) {
  const statuses = async ({ events }: Ledger) => (await events()).map((event) => event.status);

  it('settles the customers that are free, and then waits for the one that another host holds', async () => {
    const ledger = await open();
    for (const customer_id of [ALICE, BOB]) {
      await ledger.grant('10', { customer_id });
      await ledger.report('1', { customer_id });
    }
    const alice = await ledger.idOf(ALICE);
    const release = await holding(ledger.db, (trx) => lockCustomers(trx, [alice]));
    const settling = ledger.engine.settle();
    await untilWaiting(ledger.db, 1);
    expect(await statuses(ledger)).toEqual(['pending', 'processed']);
    await release();
    await settling;
    expect(await statuses(ledger)).toEqual(['processed', 'processed']);
  });

  it('makes new customers once when two hosts meet them in opposite orders, and takes the retry for one', async () => {
    const { db, engine, connect, usage } = await open();
    const other = (await connect()).engine;
    const inputs = Array.from({ length: 500 }, (_, n) =>
      usage('1', { customer_id: didFromName(`new-${n}`), request_key: 'key' }),
    );
    const release = await holding(db, (trx) => sql`lock table meters`.execute(trx));
    const recording = [engine.record(inputs), other.record(inputs.toReversed())];
    await untilWaiting(db, 2);
    await release();

    const outcomes = (await Promise.all(recording))
      .flat()
      .map((each) => (each instanceof Refusal ? each.code : each.replayed));
    expect(outcomes.sort()).toEqual([...Array(500).fill(false), ...Array(500).fill(true)]);
    expect(await lastSeq(db, 'customers')).toBe(500);
  });

  it('gives identifiers to one of two customers whose hosts bring them in opposite orders, with no deadlock', async () => {
    const ledger = await open();
    const { db, engine, connect, usage } = ledger;
    const other = (await connect()).engine;
    await Promise.all([ALICE, BOB].map(ledger.idOf));
    const { id: middle } = await ledger.report('1', { customer_id: didFromName('third') });
    const batch = (customer_id: string, names: string) =>
      [...names].map((identifier) => usage('1', { customer_id, identifier }));

    // Unsorted, each host would take its first identifier, stop at "m", and then want the other's.
    const trx = await db.startTransaction().execute();
    await trx.updateTable('meter_events').set({ identifier: 'm' }).where('id', '=', middle).execute();
    const recording = [engine.record(batch(ALICE, 'amz')), other.record(batch(BOB, 'zma'))];
    await untilWaiting(db, 2);
    const { rows } = await sql<{ blockers: number[] }>`
      select pg_blocking_pids(pid) as blockers from pg_stat_activity
      where datname = current_database() and wait_event_type = 'Lock'`.execute(db);
    await trx.rollback().execute();
    const [first, second] = rows.map(({ blockers }) => blockers);
    expect(first, 'one host waits for the other, before it holds anything').not.toEqual(second);

    const refusals = (await Promise.all(recording)).map((each) => each.filter((one) => one instanceof Refusal).length);
    expect(refusals.sort()).toEqual([0, 3]);
    const stored = (await ledger.events()).slice(1).map(({ identifier }) => identifier);
    expect(['amz', 'zma']).toContain(stored.join(''));
    await ledger.expectVerified();
  });

  it('pays earlier usage first on a host whose clock is behind', async () => {
    const ledger = await open();
    await ledger.grant('10');
    await ledger.settleAfter(0);
    const earlier = await ledger.report('4');
    ledger.clock.now -= 2000;
    const { event } = await ledger.engine.consume(ledger.usage('1'));
    expect((await ledger.entries()).map((entry) => entry.event_id)).toEqual([null, earlier.id, event.id]);
  });

  it('answers reads while more writes wait for one customer than there are connections', async () => {
    const ledger = await open();
    await ledger.grant('20');
    const alice = await ledger.idOf(ALICE);
    const { db } = await ledger.connect();
    const release = await holding(db, (trx) => lockCustomers(trx, [alice]));
    const consuming = Array.from({ length: 20 }, () => ledger.engine.consume(ledger.usage('1')));
    await untilWaiting(db, 6);
    expect(await ledger.balance()).toMatchObject({ remaining: 20n });
    await release();
    await Promise.all(consuming);
    expect(await ledger.balance()).toMatchObject({ remaining: 0n });
  });

  it('publishes each credit event once and in order, though every host relays', async () => {
    const published: unknown[] = [];
    let relays = 0;
    const ledger = await open({
      async publish(events) {
        // Slow enough for the other relays to look at the same rows.
        if (relays++ === 0) for (const host of hosts) await host.engine.settle();
        published.push(...events.map((event) => event.object_id));
      },
    });
    const hosts = [ledger, await ledger.connect(), await ledger.connect()];
    const grants = [await ledger.grant('1'), await ledger.grant('2')];
    for (const { engine } of hosts) engine.start();
    for (const { engine } of hosts) grants.push((await engine.grant(ledger.credit('3'))).grant);
    await expect.poll(async () => (await sql`select 1 from billing_outbox`.execute(ledger.db)).rows).toEqual([]);
    await Promise.all(hosts.map(({ engine }) => engine.close()));
    expect(published).toEqual(grants.map(({ id }) => id));
  });

  it('exports a row that another host commits after a later one', async () => {
    const ledger = await open();
    const { db } = ledger;
    const first = await ledger.report('1');
    const release = await holding(db, (trx) =>
      trx
        .insertInto('meter_events')
        .values({ ...first, id: 'slow', identifier: 'slow' })
        .execute(),
    );
    const last = await ledger.report('1');
    const pages = readInPages(db, 'meter_events', db.selectFrom('meter_events').selectAll(), async (_, rows) => rows);
    const page = pages.next();
    const hasLooked = sql`select 1 from pg_stat_activity where query like '%from pg_locks%' and pid <> pg_backend_pid()`;
    const watcher = (await ledger.connect()).db;
    await Promise.race([page, expect.poll(async () => (await hasLooked.execute(watcher)).rows).not.toEqual([])]);
    await release();
    expect((await page).value?.map(({ id }) => id)).toEqual([first.id, 'slow', last.id]);
  });
}
