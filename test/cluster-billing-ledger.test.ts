// Billing's engine on PostgreSQL.
import { sql } from 'kysely';
import { describe, expect, it } from 'vitest';
import { copyBilling } from '../src/billing/data/copy-store.ts';
import { openSharedStore, upgradeStore } from '../src/billing/data/open-store.ts';
import type { Tables } from '../src/billing/data/tables.ts';
import { isStoreUnavailable } from '../src/store/unavailable.ts';
import { BOB, createPostgresStore, createSqliteStore, openLedger } from './support/ledger/fixture.ts';
import { hostCases } from './support/ledger/host-cases.ts';
import { ledgerSuite } from './support/ledger/suite.ts';
import { startLossyLink } from './support/lossy-link.ts';
import { openStore, usePostgres } from './support/stores.ts';

usePostgres();
ledgerSuite(createPostgresStore);
describe('several hosts', () => hostCases(async (setup) => openLedger(await createPostgresStore(), setup)));

describe('a connection that breaks', () => {
  async function open() {
    const { opener } = await createPostgresStore();
    const link = await startLossyLink(opener.location);
    return { link, ...(await openLedger({ opener, open: () => openSharedStore(link.url) }, { retryDelaysMs: [] })) };
  }

  it('counts a grant, usage and a debit once when the reply to their commit is lost and they are sent again', async () => {
    const { link, engine, credit, usage, balance, expectVerified, idOf } = await open();
    const grant = credit('10', { idempotency_key: 'grant' });
    await idOf(grant.customer_id);
    const [reported, consumed] = [usage('3', { request_key: 'key' }), usage('2')];
    const calls = [
      () => engine.grant(grant),
      async () => (await engine.record([reported]))[0],
      () => engine.consume(consumed),
    ];
    for (const call of calls) {
      void link.loseReplyToCommit();
      await expect(call()).rejects.toSatisfy(isStoreUnavailable);
      expect(await call()).toMatchObject({ replayed: true });
    }
    expect(await balance()).toMatchObject({ total: 10n, remaining: 5n, pending: 0n });
    await expectVerified();
  });

  it('does not call events repeats of themselves when their shared commit lost its reply', async () => {
    const { link, engine, usage, events } = await open();
    void link.loseReplyToCommit();
    const outcomes = await Promise.allSettled([engine.record([usage('1')]), engine.record([usage('1')])]);
    expect(outcomes).toMatchObject(Array(2).fill({ reason: { code: 'STORE_UNAVAILABLE' } }));
    expect(await events()).toHaveLength(2);
  });

  it("settles once, and counts no attempt against an event, whether or not the settlement's commit arrived", async () => {
    const { link, engine, grant, report, events, balance, errors } = await open();
    await grant('10');
    for (const fault of [() => link.breakBefore(/insert into "ledger_entries"/), link.loseReplyToCommit]) {
      await report('3');
      void fault();
      await expect(engine.settle()).rejects.toSatisfy(isStoreUnavailable);
      await engine.settle();
    }
    expect(await events()).toMatchObject(Array(2).fill({ status: 'processed', attempt_count: 0 }));
    expect(await balance()).toMatchObject({ remaining: 4n });
    expect(errors).toEqual([]);
  });
});

describe('copying from SQLite', () => {
  const ODD = JSON.stringify({ 'ключ 😀': '\\u0000 \' " \n \u2028 \uffff' });

  async function source() {
    const ledger = await openLedger(await createSqliteStore(), { decimal: 18 });
    await ledger.grant('9007199254740993.000000000000000001', { metadata: ODD });
    await ledger.report('1', { identifier: ODD });
    await ledger.report('2', { customer_id: BOB, subscription_id: await ledger.subscribe(BOB) });
    await ledger.settleAfter(0);
    await ledger.report('4');
    return ledger;
  }

  it('brings every row, and the engine goes on where the other stopped', async () => {
    const old = await source();
    const store = await createPostgresStore();
    const copied = await copyBilling(old.db, await openStore<Tables>(store.opener.location));
    expect(copied).toMatchObject({
      rows: { customers: 2, meter_events: 3, ledger_entries: 2, subscriptions: 1, billing_outbox: 2 },
      balances: [{ remaining: '9007199254740992000000000000000001', pending: '6000000000000000000' }],
      differenceCount: 0,
    });

    const moved = await openLedger(store, { meter: old.meter });
    expect([await moved.events(), await moved.grants()]).toEqual([await old.events(), await old.grants()]);
    await expect(moved.report('1', { identifier: ODD })).rejects.toMatchObject({ status: 409 });
    await moved.report('8', { identifier: 'new' });
    moved.engine.start();
    await expect.poll(moved.balance).toMatchObject({ remaining: 9007199254740980000000000000000001n, pending: 0n });
    await expect
      .poll(() => moved.published.map(({ type }) => type.split('.').at(-1)))
      .toEqual(['granted', 'insufficient']);
    await moved.expectVerified();
  });

  it('reports books that were wrong before, and refuses a database that has books', async () => {
    const { db } = await source();
    await db.updateTable('credit_grants').set({ consumed_amount: '0' }).execute();
    const target = await openStore<Tables>();
    expect(await copyBilling(db, target)).toMatchObject({ differenceCount: 1 });
    await expect(copyBilling(db, target)).rejects.toThrow('has rows already');
  });

  it('commits nothing if a balance has changed by the end', async () => {
    const { db } = await source();
    const target = await openStore<Tables>();
    await upgradeStore(target);
    await sql`create rule skim as on insert to billing_outbox do also update credit_grants set remaining_amount = 1`.execute(
      target,
    );
    await expect(copyBilling(db, target)).rejects.toThrow("Billing's balances in PostgreSQL differ");
    expect(await target.selectFrom('customers').select('id').execute()).toEqual([]);
  });
});
