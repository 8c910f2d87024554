import { sql } from 'kysely';
import { expect, it } from 'vitest';
import { verifyLedger } from '../../../src/billing/ledger/verify.ts';
import { inSnapshot } from '../../../src/store/snapshot.ts';
import type { OpenLedger } from './fixture.ts';

export function verifyCases(open: OpenLedger) {
  async function settled() {
    const ledger = await open({ decimal: 18 });
    await ledger.grant('100');
    await ledger.report('40');
    await ledger.settleAfter(0);
    return ledger;
  }

  it.each([
    ['grant', 'remaining_amount', "update credit_grants set remaining_amount = '60000000000000000001'"],
    ['grant', 'amount', 'delete from credit_grants'],
    ['grant', 'open', "update credit_grants set status = 'expired'"],
    ['event', 'credit_consumed', "update meter_events set credit_consumed = '1'"],
    ['event', 'processed', "update meter_events set status = 'failed'"],
    ['event', 'credit_consumed', 'delete from meter_events'],
    ['total', 'pending', "update usage_totals set pending = '1'"],
    ['statistic', 'event_count', 'update usage_rollups set event_count = 2 where span = 3600'],
    ['statistic', 'total_value', "delete from usage_rollups where customer_id = ''"],
  ])('finds a wrong %s by its %s after: %s', async (subject, field, damage) => {
    const { db } = await settled();
    const checked = { customers: 1, grants: 1, events: 1, entries: 2 };
    expect(await verifyLedger(db)).toEqual({ checked, differenceCount: 0, differences: [] });
    await sql.raw(damage).execute(db);
    const { differences, differenceCount } = await verifyLedger(db);
    expect(differences).toContainEqual(expect.objectContaining({ subject, field }));
    expect(differenceCount).toBeGreaterThan(0);
  });

  it('finds a debit that overdraws a grant and overpays an event, though every sum agrees', async () => {
    const { db, grant, report, settleAfter, entries } = await open();
    await grant('3');
    await report('4');
    await settleAfter(0);
    const [, { seq: _, ...debit }] = await entries();
    await db
      .insertInto('ledger_entries')
      .values({ ...debit, id: 'again', remaining_balance: '-2' })
      .execute();
    await db.updateTable('credit_grants').set({ consumed_amount: '6', remaining_amount: '-3' }).execute();
    await db.updateTable('meter_events').set({ credit_consumed: '6', credit_pending: '-2' }).execute();
    await db.updateTable('usage_totals').set({ debit_count: 2, pending: '-2', owed: '-2' }).execute();
    expect((await verifyLedger(db)).differences).toMatchObject([
      { subject: 'grant', field: 'overdrawn' },
      { subject: 'event', field: 'overpaid' },
      { subject: 'entry', id: 'again', field: 'remaining_balance', stored: '-2', expected: '-3' },
    ]);
  });

  it('reads one snapshot while another connection goes on writing', async () => {
    const { connect, report, settleAfter } = await settled();
    await inSnapshot((await connect()).db, async (trx) => {
      const before = await verifyLedger(trx);
      await report('1');
      await settleAfter(0);
      expect(await verifyLedger(trx)).toEqual(before);
    });
  });

  it('cannot change or delete an entry of the ledger', async () => {
    const { db } = await settled();
    await expect(db.updateTable('ledger_entries').set({ amount: '1' }).execute()).rejects.toThrow('append-only');
    await expect(db.deleteFrom('ledger_entries').execute()).rejects.toThrow('append-only');
  });
}
