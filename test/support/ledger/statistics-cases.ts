import fc from 'fast-check';
import { expect, it } from 'vitest';
import { pendingAmount, usageTotals } from '../../../src/billing/statistics/totals.ts';
import { type Bucket, usageStats } from '../../../src/billing/statistics/usage-stats.ts';
import { ALICE, BOB, type OpenLedger, START } from './fixture.ts';

const SIZES = { minute: 60, hour: 3600, day: 86_400 };

export function statisticsCases(open: OpenLedger) {
  it('equals the sum of the events for any range, also one that cuts its buckets', async () => {
    const { db, engine, usage, meter, events, idOf } = await open({ decimal: 18 });
    // Times gather at the edges of days, hours and minutes.
    const time = fc
      .tuple(fc.nat(2), fc.constantFrom(1, 12, 13), fc.nat(2), fc.integer({ min: -2, max: 2 }))
      .map(([days, hours, minutes, seconds]) => START - days * 86_400 - hours * 3600 - minutes * 60 + seconds);
    const inputs = fc.sample(fc.tuple(time, fc.integer({ min: 1, max: 999 }), fc.constantFrom(ALICE, BOB)), 400);
    for (const half of [inputs.slice(0, 200), inputs.slice(200)]) {
      await engine.record(half.map(([timestamp, value, customer_id]) => usage(value, { timestamp, customer_id })));
    }
    const stored = (await events()).sort((a, b) => a.timestamp - b.timestamp);
    const customer = fc.constantFrom(undefined, await idOf(ALICE));

    await fc.assert(
      fc.asyncProperty(
        time,
        time,
        fc.constantFrom('minute', 'hour', 'day'),
        customer,
        async (a, b, granularity, customerId) => {
          const [start, end] = [Math.min(a, b), Math.max(a, b)];
          const expected: Bucket[] = [];
          for (const { timestamp, customer_id, value } of stored) {
            if (timestamp < start || timestamp > end || (customerId && customer_id !== customerId)) continue;
            const bucket = timestamp - (timestamp % SIZES[granularity]);
            if (expected.at(-1)?.start !== bucket) expected.push({ start: bucket, eventCount: 0, total: 0n });
            const last = expected.at(-1) as Bucket;
            last.eventCount += 1;
            last.total += BigInt(value);
          }
          expect(await usageStats(db, { meterId: meter.id, customerId, start, end, granularity })).toEqual(expected);
        },
      ),
    );
  });

  it('refuses a range that is backwards or has too many buckets', async () => {
    const { db, meter } = await open();
    const query = { meterId: meter.id, start: START, granularity: 'minute' as const };
    await expect(usageStats(db, { ...query, end: START - 1 })).rejects.toMatchObject({ field: 'end' });
    await expect(usageStats(db, { ...query, end: START + 600_000 })).rejects.toThrow('the limit is 10000');
    expect(await usageStats(db, { ...query, end: START + 599_999 })).toEqual([]);
  });

  it('sums what is pending exactly above 2^63, by customer and subscription', async () => {
    const { db, meter, report, grant, subscribe, settleAfter, idOf } = await open();
    const subscriptionId = await subscribe();
    const huge = 2n ** 63n + 1n;
    await report(`${huge}`);
    await report('3', { subscription_id: subscriptionId });
    await report(`${huge}`, { customer_id: BOB });
    const pending = async (filter = {}) => (await pendingAmount(db, { livemode: 1, ...filter }))[meter.currency_id];
    expect(await pending()).toBe(`${huge * 2n + 3n}`);
    expect(await pending({ subscriptionId })).toBe('3');
    expect(await pending({ livemode: 0 })).toBeUndefined();

    await grant(`${huge}`, { customer_id: BOB });
    await settleAfter(0);
    expect(await pending({ customerId: await idOf(BOB) })).toBeUndefined();
    expect(await usageTotals(db, { livemode: 1 })).toEqual({ eventCount: 3, debitCount: 1, consumed: huge });
  });
}
