// Answers from the running totals, whose cost does not depend on the number of events.
import { exactSum } from '../../store/dialect.ts';
import type { Amount, BillingDb, Mode } from '../data/tables.ts';

/** Ids, not DIDs or event names. */
export interface TotalsFilter {
  livemode: Mode;
  customerId?: string;
  meterId?: string;
  subscriptionId?: string;
  currencyId?: string;
}

export interface UsageTotals {
  eventCount: number;
  /** The number of ledger entries of the type `debit`. */
  debitCount: number;
  consumed: bigint;
}

/** The usage that is reported and not paid, by currency id. A currency with none is left out. */
export async function pendingAmount(db: BillingDb, filter: TotalsFilter): Promise<Record<string, Amount>> {
  const rows = await totalsMatching(db, filter)
    .select(['currency_id', exactSum(db, 'pending').as('amount')])
    .where('pending', '<>', '0')
    .groupBy('currency_id')
    .execute();
  return Object.fromEntries(rows.map((row) => [row.currency_id, row.amount]));
}

export async function usageTotals(db: BillingDb, filter: TotalsFilter): Promise<UsageTotals> {
  const row = await totalsMatching(db, filter)
    .select(({ fn }) => [
      fn.sum('event_count').as('events'),
      fn.sum('debit_count').as('debits'),
      exactSum(db, 'reported').as('reported'),
      exactSum(db, 'pending').as('pending'),
    ])
    .executeTakeFirstOrThrow();
  return {
    eventCount: Number(row.events),
    debitCount: Number(row.debits),
    consumed: BigInt(row.reported) - BigInt(row.pending),
  };
}

function totalsMatching(db: BillingDb, filter: TotalsFilter) {
  let query = db.selectFrom('usage_totals').where('livemode', '=', filter.livemode);
  if (filter.customerId) query = query.where('customer_id', '=', filter.customerId);
  if (filter.meterId) query = query.where('meter_id', '=', filter.meterId);
  if (filter.subscriptionId) query = query.where('subscription_id', '=', filter.subscriptionId);
  if (filter.currencyId) query = query.where('currency_id', '=', filter.currencyId);
  return query;
}
