import { expect, it } from 'vitest';
import { Refusal } from '../../../src/billing/refusal.ts';
import { ALICE, BOB, type OpenLedger, START } from './fixture.ts';

export function intakeCases(open: OpenLedger) {
  it('stores an event as pending, for a customer made from the DID in either form', async () => {
    const { report, events, idOf } = await open({ decimal: 18 });
    await report('100');
    await report('0.5', { customer_id: `did:abt:${ALICE}` });
    const customer_id = await idOf(ALICE);
    expect(await events()).toMatchObject([
      { customer_id, status: 'pending', credit_consumed: '0', credit_pending: `1${'0'.repeat(20)}`, timestamp: START },
      { customer_id, value: `5${'0'.repeat(17)}` },
    ]);
  });

  it('keeps one balance for an Ethereum address in any letter case', async () => {
    const { db, engine, grant, usage } = await open();
    const digits = '5aAeb6053F3E94C9b9A09f33669435E7Ef1BeAed';
    await grant('2', { customer_id: `0x${digits.toLowerCase()}` });
    await engine.consume(usage('1', { customer_id: `0x${digits}` }));
    await engine.consume(usage('1', { customer_id: `did:abt:0x${digits.toUpperCase()}` }));
    expect(await db.selectFrom('customers').select('did').execute()).toEqual([{ did: `0x${digits}` }]);
  });

  it('refuses bad usage by its field, and stores nothing of it', async () => {
    const { db, engine, usage, addMeter, subscribe, events } = await open({ decimal: 2 });
    await addMeter('old', { status: 'inactive' });
    const results = await engine.record([
      usage('1', { event_name: 'unknown' }),
      usage('1', { event_name: 'old' }),
      ...['0', '-1', 'ten', '1,000', '0.001', undefined].map((value) => usage(value)),
      usage('1', { timestamp: START * 1000 }),
      usage('1', { timestamp: START + 3600 }),
      usage('1', { customer_id: 'cus_unknown' }),
      usage('1', { subscription_id: await subscribe(BOB) }),
    ]);
    expect(results.map((result) => result instanceof Refusal && result.field)).toEqual([
      ...Array(2).fill('event_name'),
      ...Array(6).fill('payload.value'),
      ...Array(2).fill('timestamp'),
      'payload.customer_id',
      'payload.subscription_id',
    ]);
    expect(await events()).toEqual([]);
    expect(await db.selectFrom('customers').select('did').execute()).toEqual([{ did: BOB }]);
  });

  it('tells a retry from a repeat by its key', async () => {
    const { report, events } = await open();
    const first = await report('1', { identifier: 'a', request_key: 'one' });
    expect(await report('1', { identifier: 'a', request_key: 'one' })).toMatchObject({ id: first.id });
    for (const [value, request_key] of [
      ['1', 'two'],
      ['1', undefined],
      ['2', 'one'],
    ]) {
      await expect(report(value, { identifier: 'a', request_key })).rejects.toMatchObject({ status: 409 });
    }
    expect(await events()).toHaveLength(1);
  });

  it('refuses an identifier that a batch repeats, also when the batch is retried', async () => {
    const { engine, usage } = await open();
    const twice = Array(2).fill(usage('1', { request_key: 'batch' }));
    expect(await engine.record(twice)).toMatchObject([{ replayed: false }, { status: 409 }]);
    expect(await engine.record(twice)).toMatchObject([{ replayed: true }, { status: 409 }]);
  });

  it('stores one of many parallel events with one identifier', async () => {
    const { engine, connect, usage, events } = await open();
    const other = await connect();
    const input = usage('1');
    const first = await Promise.all(Array.from({ length: 10 }, () => engine.record([input])));
    expect(first.flat().filter((result) => !(result instanceof Refusal))).toHaveLength(1);
    expect(await other.engine.record([input])).toMatchObject([{ status: 409 }]);
    expect(await events()).toHaveLength(1);
  });

  it('counts an event once when its first write fails and it is sent again, also after a restart', async () => {
    const { db, engine, connect, usage, events, balance, expectVerified } = await open();
    const input = usage('7');
    await db.schema.alterTable('usage_rollups').renameTo('away').execute();
    await expect(engine.record([input])).rejects.toThrow('usage_rollups');
    await db.schema.alterTable('away').renameTo('usage_rollups').execute();

    expect(await engine.record([input])).toMatchObject([{ replayed: false }]);
    expect(await (await connect()).engine.record([input])).toMatchObject([{ status: 409 }]);
    expect(await events()).toHaveLength(1);
    expect(await balance()).toMatchObject({ pending: 7n });
    await expectVerified();
  });

  it('keeps live and test mode apart', async () => {
    const { report, grant, addMeter, idOf, settleAfter, events } = await open();
    const testMeter = await addMeter('calls', { livemode: 0 });
    await grant('10');
    await report('1', { identifier: 'same' });
    await report('1', { identifier: 'same', livemode: 0 });
    await expect(report('1', { livemode: 0, customer_id: await idOf(ALICE) })).rejects.toMatchObject({ status: 404 });
    await expect(grant('1', { currency_id: testMeter.currency_id })).rejects.toMatchObject({ status: 404 });
    await settleAfter(0);
    expect((await events()).map((event) => event.status)).toEqual(['processed', 'requires_action']);
  });

  it('charges one unit for each event of a count meter', async () => {
    const { report, addMeter } = await open({ decimal: 2 });
    await addMeter('visits', { aggregation_method: 'count' });
    for (const value of ['250', undefined]) expect((await report(value, { event_name: 'visits' })).value).toBe('100');
  });

  it('refuses more while too much is waiting, and stores what it took before it closes', async () => {
    const { engine, usage, events } = await open({ maxWaiting: 2 });
    const taken = engine.record([usage('1')]);
    await expect(engine.record([usage('1'), usage('1')])).rejects.toMatchObject({
      status: 429,
      message: expect.stringMatching(/Over 2 .*BLOCKYARD_BILLING_MAX_WAITING/),
    });
    await engine.close();
    expect(await events()).toHaveLength(1);
    expect(await taken).toMatchObject([{ replayed: false }]);
  });

  it('takes a batch that is larger than the queue while nothing else waits', async () => {
    const { engine, usage } = await open({ maxWaiting: 1 });
    expect(await engine.record([usage('1'), usage('1')])).toMatchObject([{ replayed: false }, { replayed: false }]);
  });
}
