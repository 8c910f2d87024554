import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { formatAmount } from '../../../src/billing/amounts.ts';
import { tempFolder } from '../folders.ts';
import { type Answer, CrashingEngine } from './crashing-engine.ts';
import { ALICE, BOB, CAROL, type CreateStore, type Ledger, openLedger } from './fixture.ts';
import { ModelAccount, type ModelGrant, total } from './model.ts';

const DECIMAL = 18;
const CUSTOMERS = [ALICE, BOB, CAROL];

const amountUpTo = (bits: bigint) => fc.noBias(fc.bigInt(1n, 2n ** bits));
const terms = fc.record({
  amount: amountUpTo(70n),
  priority: fc.constantFrom(10, 50),
  delay: fc.constantFrom(0, 0, 15),
  life: fc.constantFrom(null, 5, 25),
});
type Terms = typeof terms extends fc.Arbitrary<infer Value> ? Value : never;

export function modelCases(createStore: CreateStore) {
  it('agrees on every grant and event after any sequence of steps', async () => {
    const ledger = await openLedger(await createStore(), { decimal: DECIMAL });
    const { engine, clock } = ledger;
    const models = new Map(CUSTOMERS.map((did) => [did, new ModelAccount()]));
    const subscriptions = new Map<string, (string | null)[]>();
    for (const did of CUSTOMERS)
      subscriptions.set(did, [null, await ledger.subscribe(did), await ledger.subscribe(did)]);
    const step = fc.record({
      kind: fc.constantFrom('grant', 'report', 'report', 'consume', 'consume', 'wait', 'void'),
      customer_id: fc.constantFrom(...CUSTOMERS),
      tie: fc.nat(2),
      value: amountUpTo(68n),
      terms,
    });

    for (const [index, { kind, customer_id, tie, value, terms }] of fc.sample(step, 400).entries()) {
      const model = models.get(customer_id) as ModelAccount;
      const subscription_id = subscriptions.get(customer_id)?.[tie] ?? null;
      const input = ledger.usage(formatAmount(value, DECIMAL), { customer_id, subscription_id });
      if (kind === 'wait') clock.now += 4000;
      else if (kind === 'grant') {
        const grant = grantOf(`grant-${index}`, terms, clock.now / 1000, subscription_id);
        await engine.grant(grantInput(ledger, customer_id, grant));
        model.grant(grant);
      } else if (kind === 'void') {
        const key = model.grants.findLast((grant) => grant.remaining > 0n)?.key ?? '';
        const grant = (await ledger.grants()).find((each) => each.idempotency_key === key);
        if (grant) await engine.endGrant(1, grant.id, 'voided');
        model.end(key);
      } else {
        const isTaken = kind === 'report' || value <= model.available(clock.now / 1000, subscription_id);
        const outcome = kind === 'report' ? engine.record([input]) : engine.consume(input);
        expect(await outcome.then(() => 200).catch((error) => error.status), `step ${index}`).toBe(isTaken ? 200 : 402);
        if (isTaken) model.report(input.identifier, value, subscription_id);
      }
      await engine.settle();
      for (const each of models.values()) each.settle(clock.now / 1000);
    }

    await expectToAgree(ledger, models);
    const unpaid = [...models.values()].flatMap((model) => model.usage.map((each) => [each.identifier, each.unpaid]));
    const pending = (await ledger.events()).map((event) => [event.identifier, BigInt(event.credit_pending)]);
    expect(Object.fromEntries(pending)).toEqual(Object.fromEntries(unpaid));
  });

  it('loses and doubles nothing when calls are concurrent and repeated, and the process is killed', async () => {
    const store = await createStore();
    const ledger = await openLedger(store, { decimal: DECIMAL });
    const { clock } = ledger;
    const busFile = join(tempFolder({ bus: '' }), 'bus');
    const engine = new CrashingEngine(store, clock, busFile);
    const models = new Map(CUSTOMERS.map((did) => [did, new ModelAccount()]));
    const settle = async () => {
      await engine.call('settle');
      await expect
        .poll(() => ledger.db.selectFrom('customers').select('id').where('due_at', '<=', clock.now).execute())
        .toEqual([]);
      for (const model of models.values()) model.settle(clock.now / 1000);
    };
    const call = fc.record({
      customer_id: fc.constantFrom(...CUSTOMERS),
      values: fc.array(amountUpTo(63n), { minLength: 1, maxLength: 16 }),
      kind: fc.constantFrom('record', 'record', 'repeat', 'consume'),
      afterMs: fc.noBias(fc.nat(60)),
    });
    const round = fc.record({
      grants: fc.tuple(terms, terms, terms),
      calls: fc.array(call, { minLength: 50, maxLength: 50 }),
      killsGrants: fc.constantFrom(true, false, false),
      killAfterMs: fc.noBias(fc.nat(70)),
    });
    await engine.start();

    for (const [number, { grants, calls, killsGrants, killAfterMs }] of fc.sample(round, 12).entries()) {
      const granting = CUSTOMERS.flatMap((did, index) => {
        const grant = grantOf(`${number} ${did}`, grants[index] as Terms, clock.now / 1000);
        models.get(did)?.grant(grant);
        return [1, 2, 3].map(() => engine.call('grant', grantInput(ledger, did, grant)));
      });
      if (killsGrants) await Promise.race(granting).then(() => engine.crash());
      expect(await Promise.all(granting)).toEqual(Array(9).fill({}));
      await settle();

      const spendable = new Map(CUSTOMERS.map((did) => [did, models.get(did)?.available(clock.now / 1000) ?? 0n]));
      const using = calls.map(async ({ customer_id, values, kind, afterMs }, index) => {
        const inputs = values.map((value) => ledger.usage(formatAmount(value, DECIMAL), { customer_id }));
        const record = (key: string) =>
          engine.call<Answer[]>(
            'record',
            inputs.map((input) => ({ ...input, request_key: key })),
          );
        await sleep(afterMs);
        if (kind === 'consume') {
          const { refused } = await engine.call('consume', inputs[0]);
          if (refused) return expect(refused).toBe(402);
          values.length = 1;
          spendable.set(customer_id, (spendable.get(customer_id) as bigint) - total(values));
        } else {
          const keys = kind === 'repeat' ? ['first', 'second'] : ['first'];
          const answers = (await Promise.all(keys.map((key) => record(`${key} ${index}`)))).flat();
          expect(answers.filter(({ refused }) => !refused)).toHaveLength(values.length);
          expect(answers.filter(({ refused }) => refused === 409)).toHaveLength(answers.length - values.length);
        }
        for (const [at, value] of values.entries())
          models.get(customer_id)?.report(inputs[at]?.identifier ?? '', value);
      });
      await Promise.all([...using, sleep(killAfterMs).then(() => engine.crash()), ledger.expectVerified()]);
      for (const left of spendable.values()) expect(left).toBeGreaterThanOrEqual(0n);
      await settle();
      clock.now += 10_000;
      await settle();
    }

    expect(engine.faults).toEqual([]);
    expect(engine.interruptions).toBeGreaterThan(0);
    await expectToAgree(ledger, models);
    const grants = await ledger.grants();
    const idsOf = (wanted: (status: string) => boolean) =>
      grants
        .filter(({ status }) => wanted(status))
        .map(({ id }) => id)
        .sort();
    await expect.poll(() => announced(busFile, 'granted')).toEqual(idsOf((status) => status !== 'pending'));
    await expect.poll(() => announced(busFile, 'depleted')).toEqual(idsOf((status) => status === 'depleted'));
  });
}

function grantOf(key: string, { delay, life, ...rest }: Terms, now: number, subscription: string | null = null) {
  return { ...rest, key, subscription, start: now + delay, expiry: life && now + delay + life };
}

function grantInput({ credit }: Ledger, customer_id: string, grant: ModelGrant) {
  return credit(formatAmount(grant.amount, DECIMAL), {
    customer_id,
    idempotency_key: grant.key,
    priority: grant.priority,
    effective_at: grant.start,
    expires_at: grant.expiry,
    subscription_id: grant.subscription,
  });
}

async function expectToAgree(ledger: Ledger, models: Map<string, ModelAccount>) {
  const [allGrants, allEvents] = [await ledger.grants(), await ledger.events()];
  for (const [did, model] of models) {
    const id = await ledger.idOf(did);
    const grants = allGrants.filter((grant) => grant.customer_id === id);
    const events = allEvents.filter((event) => event.customer_id === id);
    expect(
      grants.map((each) => [each.remaining_amount, each.consumed_amount, each.expired_amount].map(BigInt)),
    ).toEqual(model.grants.map((each) => [each.remaining, each.consumed, each.expired]));
    expect(events.map((event) => event.identifier).sort()).toEqual(model.usage.map((each) => each.identifier).sort());

    const granted = total(model.grants.map((grant) => grant.amount));
    const reported = total(model.usage.map((each) => each.value));
    const consumed = total(events.map((event) => event.credit_consumed));
    expect(granted).toBe(consumed + total(grants.flatMap((grant) => [grant.remaining_amount, grant.expired_amount])));
    expect(reported).toBe(consumed + total(events.map((event) => event.credit_pending)));
    expect(consumed).toBeGreaterThan(2n ** 63n);
  }
  await ledger.expectVerified();
}

/** The subjects of the events of a type, dropping a repeated id as the bus does. A kill can cut a line short. */
function announced(busFile: string, type: string) {
  const lines = readFileSync(busFile, 'utf8').split('\n');
  const events = lines.flatMap((line) => {
    try {
      return JSON.parse(line);
    } catch {
      return [];
    }
  });
  const subjects = new Map(
    events.filter((event) => event.type.endsWith(type)).map((each) => [each.id, each.object_id]),
  );
  return [...subjects.values()].sort();
}
