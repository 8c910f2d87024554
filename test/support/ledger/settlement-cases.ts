import { expect, it } from 'vitest';
import { EVENTS_PER_STEP } from '../../../src/billing/ledger/settlement.ts';
import { ALICE, BOB, type Ledger, type OpenLedger, START } from './fixture.ts';

/** An amount that the database takes and settlement cannot read. */
const UNREADABLE = '0.5';

export function settlementCases(open: OpenLedger) {
  const statuses = async ({ events }: Ledger) => (await events()).map((event) => event.status);
  const setPending = ({ db }: Ledger, id: string, credit_pending: string) =>
    db.updateTable('meter_events').set({ credit_pending }).where('id', '=', id).execute();

  it('settles in the background, and goes on with what another process left', async () => {
    const ledger = await open();
    await ledger.grant('10');
    await ledger.report('4');
    const { engine } = await ledger.connect();
    engine.start();
    await expect.poll(() => statuses(ledger)).toEqual(['processed']);
    await engine.record([ledger.usage('4')]);
    await expect.poll(ledger.balance).toMatchObject({ remaining: 2n, pending: 0n });
  });

  it('uses grants by priority, then soonest expiry, then age', async () => {
    const { grant, report, settleAfter, entries } = await open();
    const [old, young] = [await grant('1'), await grant('1')];
    const [late, soon] = [await grant('1', { expires_at: START + 99 }), await grant('1', { expires_at: START + 9 })];
    const first = await grant('1', { priority: 0 });
    await report('5');
    await settleAfter(0);
    const debits = (await entries()).filter((entry) => entry.type === 'debit');
    expect(debits.map((entry) => entry.grant_id)).toEqual([first, soon, late, old, young].map(({ id }) => id));
  });

  it('pays debt from the next grant, oldest first and before new usage', async () => {
    const { grant, report, settleAfter, events, expectVerified } = await open();
    await grant('3');
    for (const value of ['5', '4']) await report(value);
    await settleAfter(0);
    await report('1');
    await grant('4', { effective_at: START + 60 });
    await settleAfter(60);
    expect(await events()).toMatchObject([
      { status: 'processed', credit_consumed: '5', credit_pending: '0' },
      { status: 'requires_action', credit_consumed: '2', credit_pending: '2' },
      { status: 'requires_action', credit_consumed: '0', credit_pending: '1' },
    ]);
    await expectVerified();
  });

  it('pays from a grant that expired only while the event was waiting', async () => {
    const ledger = await open();
    await ledger.grant('10', { expires_at: START + 5 });
    await ledger.report('3');
    ledger.clock.now += 5000;
    await ledger.report('2');
    await ledger.settleAfter(60);
    expect(await statuses(ledger)).toEqual(['processed', 'requires_action']);
    expect(await ledger.grants()).toMatchObject([{ status: 'expired', consumed_amount: '3', expired_amount: '7' }]);
  });

  it('gives every customer a turn before a long queue gets its second', async () => {
    const { engine, grant, usage, report, settleAfter, entries, idOf } = await open();
    for (const customer_id of [ALICE, BOB]) await grant('10000', { customer_id });
    await engine.record(Array.from({ length: EVENTS_PER_STEP * 2 }, () => usage('1')));
    await report('1', { customer_id: BOB });
    await settleAfter(0);
    const payers = (await entries()).filter((entry) => entry.type === 'debit').map((entry) => entry.customer_id);
    expect(payers).toHaveLength(EVENTS_PER_STEP * 2 + 1);
    expect(payers.indexOf(await idOf(BOB))).toBeLessThanOrEqual(EVENTS_PER_STEP);
  });

  it('keeps balance and ledger equal through 10,000 tiny debits, half of them debt', async () => {
    const { engine, grant, usage, report, settleAfter, balance, entries, expectVerified } = await open({ decimal: 18 });
    const tinyDebits = () => engine.record(Array.from({ length: 5000 }, () => usage('0.000000013')));
    await report('14.28444999');
    await tinyDebits();
    await settleAfter(0);
    await grant('100');
    await tinyDebits();
    await settleAfter(0);
    const signed = (await entries()).map(({ type, amount }) => BigInt(type === 'grant' ? amount : `-${amount}`));
    expect(signed.reduce((a, b) => a + b)).toBe(85_715_420_010_000_000_000n);
    expect(await balance()).toMatchObject({ remaining: 85_715_420_010_000_000_000n, pending: 0n });
    await expectVerified();
  });

  it('retries an event that hits an error, in order and holding up no other customer, until it has failed', async () => {
    const ledger = await open({ retryDelaysMs: [1000, 5000] });
    const { grant, report, settleAfter } = ledger;
    for (const customer_id of [ALICE, BOB]) await grant('10', { customer_id });
    const [, poisoned] = [await report('1'), await report('2'), await report('3')];
    await report('1', { customer_id: BOB });
    await setPending(ledger, poisoned.id, UNREADABLE);

    await settleAfter(0);
    expect(await statuses(ledger)).toEqual(['processed', 'requires_capture', 'pending', 'processed']);
    await settleAfter(1);
    await report('1');
    await settleAfter(4);
    expect((await ledger.events())[1]).toMatchObject({ attempt_count: 2, next_attempt: (START + 6) * 1000 });
    await settleAfter(1);
    expect(await statuses(ledger)).toEqual(['processed', 'failed', 'processed', 'processed', 'processed']);
    expect((await ledger.events())[1]?.last_error).toContain(UNREADABLE);
    expect(await ledger.balance()).toMatchObject({ remaining: 5n, pending: 2n, available: 3n });
    expect(ledger.errors).toHaveLength(3);

    await setPending(ledger, poisoned.id, '2');
    expect(await ledger.engine.retryFailed(0)).toBe(0);
    expect(await ledger.engine.retryFailed(1, [poisoned.id])).toBe(1);
    await settleAfter(0);
    expect(await ledger.balance()).toMatchObject({ remaining: 3n, pending: 0n });
    await ledger.expectVerified();
  });

  it('leaves no debit behind when a settlement fails half way', async () => {
    const ledger = await open();
    await ledger.grant('10');
    await ledger.report('10');
    await ledger.db.schema.alterTable('billing_outbox').renameTo('away').execute();
    await ledger.settleAfter(0);
    expect(await statuses(ledger)).toEqual(['requires_capture']);
    expect(await ledger.entries()).toMatchObject([{ type: 'grant' }]);

    await ledger.db.schema.alterTable('away').renameTo('billing_outbox').execute();
    await ledger.settleAfter(1);
    expect(await ledger.events()).toMatchObject([{ status: 'processed', next_attempt: null, last_error: null }]);
    await ledger.expectVerified();
  });

  it('does not end a grant under usage that waits for another attempt', async () => {
    const ledger = await open();
    const { id } = await ledger.grant('10');
    const event = await ledger.report('4');
    await setPending(ledger, event.id, UNREADABLE);
    await ledger.settleAfter(0);
    await expect(ledger.engine.endGrant(1, id, 'expired')).rejects.toMatchObject({ code: 'usage_unsettled' });

    await setPending(ledger, event.id, '4');
    ledger.clock.now += 1000;
    expect(await ledger.engine.endGrant(1, id, 'expired')).toMatchObject({ consumed_amount: '4', expired_amount: '6' });
  });
}
