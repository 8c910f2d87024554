import { expect, it } from 'vitest';
import { BOB, type OpenLedger, START } from './fixture.ts';

export function grantCases(open: OpenLedger) {
  it('credits 20 parallel grants with one key once, and refuses that key for another amount', async () => {
    const { grant, balance } = await open();
    const idempotency_key = 'top-up';
    const grants = await Promise.all(Array.from({ length: 20 }, () => grant('100', { idempotency_key })));
    expect(new Set(grants.map(({ id }) => id)).size).toBe(1);
    await expect(grant('101', { idempotency_key })).rejects.toMatchObject({ status: 409, field: 'idempotency_key' });
    await expect(grant('100', { idempotency_key, customer_id: BOB })).rejects.toMatchObject({ status: 409 });
    expect(await balance()).toMatchObject({ remaining: 100n, grantCount: 1 });
  });

  it.each([
    ['expires_at', { expires_at: START }],
    ['expires_at', { expires_at: START + 5, effective_at: START + 5 }],
    ['effective_at', { effective_at: START * 1000 }],
    ['currency_id', { currency_id: 'pc_unknown' }],
    ['subscription_id', { subscription_id: 'sub_unknown' }],
    ['amount', { amount: '0.5' }],
  ])('refuses a bad %s, and makes no customer', async (field, fields) => {
    const { db, grant } = await open();
    await expect(grant('1', fields)).rejects.toMatchObject({ field });
    expect(await db.selectFrom('customers').selectAll().execute()).toEqual([]);
  });

  it('counts a grant from its start until its expiry, before settlement has noticed either', async () => {
    const { grant, clock, balance } = await open();
    expect(await grant('5', { effective_at: START + 10, expires_at: START + 20 })).toMatchObject({ status: 'pending' });
    const remaining = [];
    for (const second of [9, 10, 19, 20]) {
      clock.now = (START + second) * 1000;
      remaining.push((await balance())?.remaining ?? 0n);
    }
    expect(remaining).toEqual([0n, 5n, 5n, 0n]);
  });

  it('pays earlier usage before it voids a grant, and voids it once', async () => {
    const { engine, grant, report, entries, expectVerified } = await open();
    const { id } = await grant('10');
    await report('4');
    await expect(engine.endGrant(0, id, 'voided')).rejects.toMatchObject({ status: 404 });
    for (const _ of [1, 2]) {
      expect(await engine.endGrant(1, id, 'voided')).toMatchObject({ remaining_amount: '0', voided_at: START });
    }
    await expect(engine.endGrant(1, id, 'expired')).rejects.toMatchObject({ status: 409 });
    expect((await entries()).map(({ type, amount }) => `${type} ${amount}`)).toEqual(['grant 10', 'debit 4', 'void 6']);
    await expectVerified();
  });

  it("keeps a subscription's grants for its own usage, which takes them first", async () => {
    const { grant, report, subscribe, settleAfter, grants, events } = await open();
    const [mine, other] = [await subscribe(), await subscribe()];
    await grant('5', { priority: 0 });
    await grant('5', { subscription_id: mine });
    await report('1', { subscription_id: mine });
    await report('4', { subscription_id: other });
    await report('3');
    await settleAfter(0);
    expect((await grants()).map((each) => each.remaining_amount)).toEqual(['0', '4']);
    expect((await events()).map((event) => event.credit_pending)).toEqual(['0', '0', '2']);
  });

  it('refuses new usage while a subscription is paused or cancelled, and settles what it took before', async () => {
    const { db, engine, grant, report, subscribe, settleAfter, balance } = await open();
    const subscription_id = await subscribe();
    const inactive = { code: 'subscription_inactive' };
    await grant('5', { subscription_id });
    await report('1', { subscription_id });
    await engine.changeSubscription(1, subscription_id, () => ({ status: 'paused' }));
    await expect(report('1', { subscription_id })).rejects.toMatchObject(inactive);
    await settleAfter(0);
    expect(await balance()).toMatchObject({ remaining: 4n, pending: 0n });

    await engine.changeSubscription(1, subscription_id, () => ({ status: 'active', cancel_at: START + 10 }));
    await report('1', { subscription_id });
    await settleAfter(0);
    await settleAfter(10);
    const stored = await db.selectFrom('subscriptions').selectAll().execute();
    expect(stored).toMatchObject([{ status: 'canceled', canceled_at: START + 10 }]);
    await expect(report('1', { subscription_id })).rejects.toMatchObject(inactive);
    await expect(grant('1', { subscription_id })).rejects.toMatchObject(inactive);
  });
}
