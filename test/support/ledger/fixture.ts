import { expect, onTestFinished } from 'vitest';
import { newId } from '../../../src/billing/data/ids.ts';
import { openSharedStore, openStore } from '../../../src/billing/data/open-store.ts';
import type { BillingDb, MeterRow, Mode } from '../../../src/billing/data/tables.ts';
import { readBalances } from '../../../src/billing/ledger/balances.ts';
import { createEngine } from '../../../src/billing/ledger/engine.ts';
import type { EngineOptions, GrantInput, UsageInput } from '../../../src/billing/ledger/types.ts';
import { verifyLedger } from '../../../src/billing/ledger/verify.ts';
import { Refusal } from '../../../src/billing/refusal.ts';
import { didFromName } from '../../../src/identity/did.ts';
import type { BusEvent } from '../../../src/protocol/event.ts';
import { tempFolder } from '../folders.ts';
import { newStore } from '../stores.ts';

/** An empty store of billing, which lasts as long as the current test. */
export interface TestStore {
  /** Connects anew at each call. */
  open(): Promise<BillingDb>;
  /** For another process: the function of data/open-store.ts, and its argument. */
  opener: { name: 'openStore' | 'openSharedStore'; location: string };
}

export type CreateStore = () => Promise<TestStore>;

export const createSqliteStore: CreateStore = async () => {
  const location = tempFolder();
  return { open: () => openStore(location), opener: { name: 'openStore', location } };
};

/** The test file must have called `usePostgres`. */
export const createPostgresStore: CreateStore = async () => {
  const location = await newStore();
  // Tests hold locks in silent transactions, for as long as a busy machine needs.
  const open = () => openSharedStore(location, { idleTransactionMs: 0 });
  return { open, opener: { name: 'openSharedStore', location } };
};

export const [ALICE, BOB, CAROL] = ['alice', 'bob', 'carol'].map(didFromName) as [string, string, string];
/** In seconds: noon of a day in UTC. */
export const START = 1_800_014_400;

export interface LedgerSetup extends Partial<EngineOptions> {
  decimal?: number;
  /** For a store that has the meter `calls` already. */
  meter?: MeterRow;
}

/** An engine on a clock that the test moves, with a meter named `calls`. It settles only when asked, until started. */
export async function openLedger(store: TestStore, { decimal = 0, meter: known, ...options }: LedgerSetup = {}) {
  const clock = { now: START * 1000 };
  const published: BusEvent[] = [];
  const errors: string[] = [];
  let lastIdentifier = 0;

  /** Another host on the same store. */
  async function connect() {
    const db = await store.open();
    const engine = createEngine(db, {
      clock: () => clock.now,
      publish: async (events) => published.push(...events),
      onError: (_, doing) => errors.push(doing),
      ...options,
    });
    onTestFinished(() => engine.close().then(() => db.destroy()));
    return { db, engine };
  }
  const { db, engine } = await connect();
  const stored = (kind: Parameters<typeof newId>[0], livemode: Mode = 1) => ({
    id: newId(kind),
    livemode,
    created_at: clock.now,
    updated_at: clock.now,
  });

  async function addMeter(event_name: string, fields: Partial<MeterRow> = {}) {
    const currency = { ...stored('currency', fields.livemode), name: 'Credit', symbol: 'CR', decimal };
    await db
      .insertInto('currencies')
      .values({ ...currency, type: 'credit', active: 1 })
      .execute();
    const names = { name: event_name, event_name, unit: 'call', currency_id: currency.id, created_via: 'api' };
    return db
      .insertInto('meters')
      .values({ ...stored('meter'), ...names, aggregation_method: 'sum', status: 'active', ...fields })
      .returningAll()
      .executeTakeFirstOrThrow();
  }
  const meter = known ?? (await addMeter('calls'));
  const idOf = async (did: string) => (await engine.ensureCustomer(1, did)).id;

  const usage = (value: unknown, fields: Partial<UsageInput> = {}): UsageInput => ({
    livemode: 1,
    event_name: 'calls',
    identifier: `usage-${++lastIdentifier}`,
    customer_id: ALICE,
    value,
    ...fields,
  });
  const credit = (amount: unknown, fields: Partial<GrantInput> = {}): GrantInput => ({
    livemode: 1,
    customer_id: ALICE,
    currency_id: meter.currency_id,
    category: 'paid',
    amount,
    ...fields,
  });

  return {
    ...{ db, engine, clock, meter, published, errors, connect, addMeter, idOf, usage, credit },
    grant: async (amount: unknown, fields?: Partial<GrantInput>) => (await engine.grant(credit(amount, fields))).grant,
    async report(value: unknown, fields?: Partial<UsageInput>) {
      const [result] = await engine.record([usage(value, fields)]);
      if (!result || result instanceof Refusal) throw result;
      return result.event;
    },
    async subscribe(did = ALICE) {
      const row = { ...stored('subscription'), customer_id: await idOf(did), current_period_start: START };
      await db
        .insertInto('subscriptions')
        .values({ ...row, status: 'active', cancel_at_period_end: 0 })
        .execute();
      return row.id;
    },
    async settleAfter(seconds: number) {
      clock.now += seconds * 1000;
      await engine.settle();
    },
    async balance(did = ALICE) {
      const balances = await readBalances(db, { customerIds: [await idOf(did)], now: clock.now });
      return balances.find((each) => each.currency_id === meter.currency_id);
    },
    events: () => db.selectFrom('meter_events').selectAll().orderBy('seq').execute(),
    grants: () => db.selectFrom('credit_grants').selectAll().orderBy('seq').execute(),
    entries: () => db.selectFrom('ledger_entries').selectAll().orderBy('seq').execute(),
    async expectVerified() {
      expect((await verifyLedger(db)).differences).toEqual([]);
    },
  };
}

export type Ledger = Awaited<ReturnType<typeof openLedger>>;
export type OpenLedger = (setup?: LedgerSetup) => Promise<Ledger>;
