import { expect, it } from 'vitest';
import type { BusEvent } from '../../../src/protocol/event.ts';
import { EventError, encodeEvent } from '../../../src/protocol/event-check.ts';
import { type Ledger, type OpenLedger, START } from './fixture.ts';

export function creditEventCases(open: OpenLedger) {
  async function drain({ db, engine }: Ledger) {
    engine.start();
    await expect
      .poll(() =>
        db
          .selectFrom('billing_outbox' as never)
          .selectAll()
          .execute(),
      )
      .toEqual([]);
  }
  const namesOf = (events: BusEvent[]) => events.map(({ type }) => type.split('.').at(-1));

  it('announces each cause once, and again after the next grant', async () => {
    const ledger = await open();
    const { engine, grant, report, usage, settleAfter, published } = ledger;
    const first = await grant('100');
    for (const value of ['89', '1', '5', '7', '1']) {
      await report(value);
      await settleAfter(0);
    }
    await expect(engine.consume(usage('1'))).rejects.toMatchObject({ status: 402 });
    await grant('50', { effective_at: START + 10 });
    await settleAfter(10);
    for (const _ of [1, 2]) await expect(engine.consume(usage('48'))).rejects.toMatchObject({ status: 402 });
    await drain(ledger);

    expect(namesOf(published)).toEqual([
      'granted',
      'low_balance',
      'depleted',
      'insufficient',
      'granted',
      'insufficient',
    ]);
    expect(published.map(({ data }) => data.object)).toMatchObject([
      { id: first.id, status: 'granted', remaining_amount: '100' },
      { customer_id: first.customer_id, remaining_amount: '10', threshold: '10' },
      { id: first.id, status: 'depleted' },
      { missing_amount: '2' },
      { amount: '50' },
      { missing_amount: '1' },
    ]);
  });

  it('keeps events while the bus is away, shortens one that is too large, and drops one that it never takes', async () => {
    const received: BusEvent[] = [];
    let outages = 2;
    const ledger = await open({
      async publish(events) {
        if (outages-- > 0) throw new EventError('Away', 'unavailable');
        if (namesOf(events).includes('depleted')) throw new EventError('Unknown', 'undeclared_event');
        received.push(...events.map((event) => encodeEvent(event.type, '', event, 5000).event));
      },
    });
    const { id } = await ledger.grant('1', { metadata: JSON.stringify({ note: 'x'.repeat(9000) }) });
    await ledger.report('2');
    await ledger.settleAfter(0);
    await drain(ledger);
    expect(namesOf(received)).toEqual(['granted', 'low_balance', 'insufficient']);
    expect(received[0]?.data).toMatchObject({ truncated: true, object: { id, amount: '1' } });
    expect(ledger.errors.at(-1)).toContain('dropped');
  });
}
