// Recomputes every stored figure from the ledger and the events. The database does the sums, so memory stays flat.
import { type Expression, type RawBuilder, sql } from 'kysely';
import { exactNegation, exactSum } from '../../store/dialect.ts';
import { inSnapshot } from '../../store/snapshot.ts';
import { GRANT_IS_OPEN } from '../data/conditions.ts';
import type { BillingDb, Tables } from '../data/tables.ts';
import { ALL_CUSTOMERS, SPANS } from '../statistics/rollups.ts';

const MAX_LISTED = 100;

export interface Difference {
  subject: 'grant' | 'event' | 'entry' | 'total' | 'statistic';
  id: string;
  field: string;
  /** Amounts are in the smallest unit. */
  stored: string;
  expected: string;
}

export interface Verification {
  checked: { customers: number; grants: number; events: number; entries: number };
  /** The number of records that differ. */
  differenceCount: number;
  /** The first of them, field by field. */
  differences: Difference[];
}

/** Rows that add to the figures of the record with their key. */
interface Source {
  from: RawBuilder<unknown>;
  key: Expression<unknown>[];
  figures: Record<string, Expression<unknown>>;
}

interface Check {
  subject: Difference['subject'];
  stored: Source;
  expected: Source[];
}

/** Reads one snapshot. In SQLite that keeps this connection busy throughout, so run it in a process of its own. */
export function verifyLedger(db: BillingDb): Promise<Verification> {
  return inSnapshot(db, async (trx) => {
    const checked = {
      customers: await countRows(trx, 'customers'),
      grants: await countRows(trx, 'credit_grants'),
      events: await countRows(trx, 'meter_events'),
      entries: await countRows(trx, 'ledger_entries'),
    };
    const verification: Verification = { checked, differenceCount: 0, differences: [] };
    for (const check of [checkGrants(trx), checkEvents(trx), checkEntries(trx), checkTotals(trx), ...checkRollups()]) {
      const { count, differences } = await compare(trx, check);
      verification.differenceCount += count;
      verification.differences = [...verification.differences, ...differences].slice(0, MAX_LISTED);
    }
    return verification;
  });
}

const ONE = sql`1`;
const DEBITS = sql`ledger_entries where type = 'debit'`;

function checkGrants(db: BillingDb): Check {
  const key = refs('id', 'customer_id', 'currency_id', 'livemode');
  const entries = (condition: RawBuilder<unknown>, figures: Source['figures']): Source => ({
    from: sql`ledger_entries where ${condition}`,
    key: refs('grant_id', 'customer_id', 'currency_id', 'livemode'),
    figures,
  });
  const [amount, taken] = [sql.ref('amount'), exactNegation(db, 'amount')];
  const figures = {
    ...columns('amount', 'remaining_amount', 'consumed_amount', 'expired_amount'),
    // A balance counts only open grants, so a wrong status hides credit.
    open: oneIf(GRANT_IS_OPEN),
    overdrawn: oneIf(isNegative('remaining_amount')),
  };
  return {
    subject: 'grant',
    stored: { from: sql`credit_grants`, key, figures },
    expected: [
      { from: sql`credit_grants`, key, figures: { open: oneIf(sql`cast(remaining_amount as numeric) > 0`) } },
      entries(sql`type = 'grant'`, { amount, remaining_amount: amount }),
      entries(sql`type = 'debit'`, { consumed_amount: amount, remaining_amount: taken }),
      entries(sql`type in ('expiry', 'void')`, { expired_amount: amount, remaining_amount: taken }),
    ],
  };
}

function checkEvents(db: BillingDb): Check {
  const from = sql`meter_events`;
  const key = refs('id', 'customer_id', 'currency_id', 'livemode');
  const processed = oneIf(sql`status = 'processed'`);
  const isPaid = oneIf(sql`credit_pending = '0'`);
  const overpaid = oneIf(isNegative('credit_pending'));
  return {
    subject: 'event',
    stored: { from, key, figures: { ...columns('credit_consumed', 'credit_pending'), processed, overpaid } },
    expected: [
      { from, key, figures: { credit_pending: sql.ref('value'), processed: isPaid } },
      {
        from: DEBITS,
        key: refs('event_id', 'customer_id', 'currency_id', 'livemode'),
        figures: { credit_consumed: sql.ref('amount'), credit_pending: exactNegation(db, 'amount') },
      },
    ],
  };
}

/** Each entry's balance follows from that of its grant's entry before. */
function checkEntries(db: BillingDb): Check {
  const key = refs('id');
  const before = sql`lag(remaining_balance) over (partition by grant_id order by seq)`;
  const change = sql`case when type = 'grant' then amount else ${exactNegation(db, 'amount')} end`;
  const from = sql`ledger_entries`;
  return {
    subject: 'entry',
    stored: { from, key, figures: columns('remaining_balance') },
    expected: [before, change].map((part) => ({ from, key, figures: { remaining_balance: part } })),
  };
}

function checkTotals(db: BillingDb): Check {
  const key = [
    ...refs('customer_id', 'meter_id'),
    sql`coalesce(subscription_id, '')`,
    ...refs('currency_id', 'livemode'),
  ];
  const value = sql.ref('value');
  const owed = sql`case when status = 'requires_action' then credit_pending else '0' end`;
  const figures = columns('event_count', 'debit_count', 'reported', 'pending', 'owed');
  return {
    subject: 'total',
    stored: { from: sql`usage_totals`, key, figures },
    expected: [
      { from: sql`meter_events`, key, figures: { event_count: ONE, reported: value, pending: value, owed } },
      { from: DEBITS, key, figures: { debit_count: ONE, pending: exactNegation(db, 'amount') } },
    ],
  };
}

function checkRollups(): Check[] {
  const figures = { event_count: ONE, total_value: sql.ref('value') };
  return SPANS.map((seconds) => {
    const span = sql.lit(seconds);
    const bucket = [sql.ref('meter_id'), span, sql`"timestamp" - "timestamp" % ${span}`];
    return {
      subject: 'statistic',
      stored: {
        from: sql`usage_rollups where span = ${span}`,
        key: refs('meter_id', 'span', 'start', 'customer_id'),
        figures: columns('event_count', 'total_value'),
      },
      expected: [sql.ref('customer_id'), sql.lit(ALL_CUSTOMERS)].map((customer) => ({
        from: sql`meter_events`,
        key: [...bucket, customer],
        figures,
      })),
    };
  });
}

/** Sums both sides by key, so a record that one side lacks differs too. */
async function compare(db: BillingDb, { subject, stored, expected }: Check) {
  const fields = Object.keys(stored.figures);
  const keyNames = stored.key.map((_, index) => `key_${index}`);
  const sums = ['stored', 'expected'].flatMap((side) => fields.map((field) => `${side}_${field}`));
  const select = (side: string, { from, key, figures }: Source) => {
    const values = new Map(Object.entries(figures).map(([field, value]) => [`${side}_${field}`, value]));
    const keys = key.map((part, index) => sql`${part} as ${sql.id(keyNames[index] as string)}`);
    const parts = sums.map((name) => sql`${values.get(name) ?? sql`0`} as ${sql.id(name)}`);
    return sql`select ${sql.join([...keys, ...parts])} from ${from}`;
  };
  const sides = [select('stored', stored), ...expected.map((source) => select('expected', source))];
  const key = sql.join(refs(...keyNames));
  const differs = fields.map((field) => sql`${sql.id(`stored_${field}`)} <> ${sql.id(`expected_${field}`)}`);

  const { rows } = await sql<Record<string, string>>`
    select *, count(*) over () as differing from (
      select ${key}, ${sql.join(sums.map((name) => sql`${exactSum(db, name)} as ${sql.id(name)}`))}
      from (${sql.join(sides, sql` union all `)}) as sides group by ${key}
    ) as sums where ${sql.join(differs, sql` or `)} limit ${MAX_LISTED}`.execute(db);

  const idParts = subject === 'statistic' ? 4 : subject === 'total' ? 3 : 1;
  const differences = rows.flatMap((row) => {
    const id = keyNames
      .slice(0, idParts)
      .flatMap((name) => (row[name] === '' ? [] : row[name]))
      .join('/');
    return fields
      .map((field) => ({
        subject,
        id,
        field,
        stored: `${row[`stored_${field}`]}`,
        expected: `${row[`expected_${field}`]}`,
      }))
      .filter((difference) => difference.stored !== difference.expected);
  });
  return { count: Number(rows[0]?.differing ?? 0), differences };
}

async function countRows(db: BillingDb, table: keyof Tables): Promise<number> {
  const { count } = await db.selectFrom(table).select(db.fn.countAll().as('count')).executeTakeFirstOrThrow();
  return Number(count);
}

function oneIf(condition: Expression<unknown>): Expression<unknown> {
  return sql`case when ${condition} then 1 else 0 end`;
}

function isNegative(column: string): Expression<unknown> {
  return sql`cast(${sql.ref(column)} as numeric) < 0`;
}

function refs(...names: string[]): Expression<unknown>[] {
  return names.map((name) => sql.ref(name));
}

function columns(...names: string[]): Source['figures'] {
  return Object.fromEntries(names.map((name) => [name, sql.ref(name)]));
}
