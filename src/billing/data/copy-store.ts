// Moves the books of an app on one machine into PostgreSQL.
import { isDeepStrictEqual } from 'node:util';
import { sql } from 'kysely';
import { type CopyOptions, copyTables } from '../../store/copy-tables.ts';
import { exactSum } from '../../store/dialect.ts';
import { StoreError } from '../../store/store-error.ts';
import { verifyLedger } from '../ledger/verify.ts';
import { upgradeStore } from './open-store.ts';
import type { Amount, BillingDb } from './tables.ts';

export interface CopiedBilling {
  /** The number of rows in each table. */
  rows: Record<string, number>;
  /** What all customers together hold and have not paid, in the smallest unit. */
  balances: { currency_id: string; remaining: Amount; pending: Amount }[];
  /** Records that `billing verify` found wrong before the copy, and still does. */
  differenceCount: number;
}

/**
 * Copies everything, unsettled usage and unpublished credit events included. It compares every value, and then has
 * PostgreSQL recompute all balances from the ledger. If anything differs it throws, and nothing is committed.
 * @param source A snapshot, opened with `openStore`.
 * @param target Without billing's rows. If it is a transaction, call `upgradeStore` before you begin that.
 */
export async function copyBilling(
  source: BillingDb,
  target: BillingDb,
  options: Pick<CopyOptions, 'onRows' | 'signal'> = {},
): Promise<CopiedBilling> {
  if (!target.isTransaction) {
    await upgradeStore(target);
    return target.transaction().execute((trx) => copyBilling(source, trx, options));
  }
  const rows = await copyTables(source, target, options);
  // Without statistics, the checks and the first requests would be planned for empty tables.
  await sql`analyze ${sql.join(Object.keys(rows).map((table) => sql.id(table)))}`.execute(target);

  const balances = await balancesIn(target);
  const { differenceCount } = await verifyLedger(target);
  const isAsBefore = differenceCount === 0 || differenceCount === (await verifyLedger(source)).differenceCount;
  if (!isAsBefore || !isDeepStrictEqual(balances, await balancesIn(source))) {
    throw new StoreError(
      "Billing's balances in PostgreSQL differ from those that were copied. Use an empty database, without triggers or rules of your own.",
    );
  }
  return { rows, balances, differenceCount };
}

async function balancesIn(db: BillingDb): Promise<CopiedBilling['balances']> {
  const sumsOf = async (table: 'credit_grants' | 'meter_events', column: string) => {
    const query = db.selectFrom(table).select(['currency_id', exactSum(db, column).as('sum')]);
    return new Map((await query.groupBy('currency_id').execute()).map((row) => [row.currency_id, row.sum]));
  };
  const remaining = await sumsOf('credit_grants', 'remaining_amount');
  const pending = await sumsOf('meter_events', 'credit_pending');
  const currencies = await db.selectFrom('currencies').select('id').orderBy('seq').execute();
  return currencies.map(({ id }) => ({
    currency_id: id,
    remaining: remaining.get(id) ?? '0',
    pending: pending.get(id) ?? '0',
  }));
}
