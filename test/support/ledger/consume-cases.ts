import { expect, it } from 'vitest';
import { EVENTS_PER_STEP } from '../../../src/billing/ledger/settlement.ts';
import { type OpenLedger, START } from './fixture.ts';

const NO_CREDIT = { status: 402, code: 'insufficient_credit' };

export function consumeCases(open: OpenLedger) {
  it('lets exactly 10 of 50 parallel debits take a balance of 10, and the next read is 0', async () => {
    const { engine, grant, usage, balance, events, expectVerified } = await open();
    await grant('10');
    const results = await Promise.allSettled(Array.from({ length: 50 }, () => engine.consume(usage('1'))));
    expect(await balance()).toMatchObject({ remaining: 0n, pending: 0n });
    const refusals = results.flatMap((result) => (result.status === 'rejected' ? result.reason : []));
    expect(refusals).toMatchObject(Array(40).fill(NO_CREDIT));
    expect(await events()).toMatchObject(Array(10).fill({ status: 'processed' }));
    await expectVerified();
  });

  it('leaves enough for earlier usage, also more than one step settles', async () => {
    const { engine, grant, usage, settleAfter, balance } = await open();
    const queued = EVENTS_PER_STEP * 2 + 10;
    await grant(queued + 3);
    await engine.record(Array.from({ length: queued }, () => usage('1')));
    await expect(engine.consume(usage('4'))).rejects.toMatchObject(NO_CREDIT);
    expect(await engine.consume(usage('3'))).toMatchObject({ available: 0n });
    await settleAfter(0);
    expect(await balance()).toMatchObject({ remaining: 0n, pending: 0n });
  });

  it('pays once for an identifier, and refuses it for other usage', async () => {
    const { engine, grant, usage, report } = await open();
    await grant('3');
    const input = usage('3');
    const { event } = await engine.consume(input);
    expect(await engine.consume(input)).toMatchObject({ event: { id: event.id }, replayed: true, available: 0n });
    await expect(engine.consume({ ...input, value: '1' })).rejects.toMatchObject({ status: 409 });
    const { identifier } = await report('1');
    await expect(engine.consume(usage('1', { identifier }))).rejects.toMatchObject({ status: 409 });
  });

  it('takes nothing from a grant that has not started or has expired, and lets a refused identifier try again', async () => {
    const { engine, grant, usage, clock } = await open();
    await grant('5', { effective_at: START + 10, expires_at: START + 20 });
    const input = usage('1');
    await expect(engine.consume(input)).rejects.toMatchObject(NO_CREDIT);
    clock.now += 10_000;
    expect(await engine.consume(input)).toMatchObject({ available: 4n });
    clock.now += 10_000;
    await expect(engine.consume(usage('1'))).rejects.toMatchObject(NO_CREDIT);
  });
}
