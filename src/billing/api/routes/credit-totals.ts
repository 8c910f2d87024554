// What grants add up to: for one customer, for the holders of a currency, and by day.
import { sql } from 'kysely';
import { z } from 'zod';
import { nowInSeconds } from '../../../identity/jwt.ts';
import type {
  Availability,
  CreditGrantStats,
  CreditGrantTotals,
  CreditHolders,
  CreditSummary,
} from '../../../payment/types/index.ts';
import { exactSum } from '../../../store/dialect.ts';
import { hasJsonValue } from '../../../store/text-search.ts';
import { getCurrency } from '../../catalogue/currencies.ts';
import { lookUp } from '../../catalogue/records.ts';
import { GRANT_IS_OPEN } from '../../data/conditions.ts';
import { readBalances, sum } from '../../ledger/balances.ts';
import { presentCurrency } from '../../present/catalogue.ts';
import { isoTime } from '../../present/stored.ts';
import { checkRange, key, seconds, text, unlessBlank, wholeNumber } from '../fields.ts';
import { matching } from '../filters.ts';
import { readInput } from '../input.ts';
import { PAGING, windowOf } from '../paging.ts';
import type { BillingRequest } from '../route.ts';
import { oneCustomer } from '../scope.ts';
import { category } from './credit-grants.ts';

const DAY_MS = 86_400_000;
const LARGEST_OFFSET_MINUTES = 14 * 60;

const SUMMARY = z.object({ customer_id: key.optional(), subscription_id: unlessBlank(key) });
const AVAILABILITY = SUMMARY.extend({
  currency_id: key,
  pending_amount: unlessBlank(text(100).regex(/^\d+$/, "must be a whole number of the currency's smallest unit")),
});
const HOLDERS = PAGING.pick({ page: true, pageSize: true }).extend({ currency_id: key });
const STATS = z.object({
  currency_id: key,
  start_date: seconds,
  end_date: seconds,
  category: unlessBlank(category),
  granted_by: unlessBlank(key),
  timezone_offset: unlessBlank(wholeNumber(-LARGEST_OFFSET_MINUTES, LARGEST_OFFSET_MINUTES)),
});

export async function summary(request: BillingRequest): Promise<CreditSummary> {
  const balances = await balancesOf(request, readInput(SUMMARY, request.query));
  const currency = await lookUp(
    request.billing.db,
    'currencies',
    balances.map(({ currency_id }) => currency_id),
  );
  return Object.fromEntries(
    balances.map(({ currency_id, total, remaining, grantCount }) => [
      currency_id,
      {
        paymentCurrency: presentCurrency(currency(currency_id)),
        totalAmount: String(total),
        remainingAmount: String(remaining),
        grantCount,
      },
    ]),
  );
}

/** Whether credit is left after the unpaid usage: what is stored, or `pending_amount` if that is more. */
export async function verifyAvailability(request: BillingRequest): Promise<Availability> {
  const query = readInput(AVAILABILITY, request.query);
  const { id } = await getCurrency(request.billing.db, request.livemode, query.currency_id);
  const balance = (await balancesOf(request, query)).find(({ currency_id }) => currency_id === id);
  if (balance && balance.available > 0n && balance.remaining > BigInt(query.pending_amount ?? 0))
    return { can_continue: true };
  return { can_continue: false, reason: 'insufficient_credit' };
}

/** The largest balance first. */
export async function holders({ billing: { db }, livemode, query }: BillingRequest): Promise<CreditHolders> {
  const { currency_id, ...paging } = readInput(HOLDERS, query);
  const currency = await getCurrency(db, livemode, currency_id);
  const { page, pageSize, offset } = windowOf(paging);
  const now = nowInSeconds();
  const inEffect = db
    .selectFrom('credit_grants')
    .where(GRANT_IS_OPEN)
    .where('currency_id', '=', currency_id)
    .where((eb) => eb.or([eb('status', '=', 'granted'), eb('effective_at', '<=', now)]))
    .where((eb) => eb.or([eb('expires_at', 'is', null), eb('expires_at', '>', now)]));
  const balance = exactSum(db, 'remaining_amount');
  const rows = await inEffect
    .select(({ fn }) => ['customer_id', balance.as('balance'), fn.countAll().as('grants')])
    .groupBy('customer_id')
    // SQLite keeps amounts as text, of which the longer is the larger.
    .orderBy(sql`length(cast(${balance} as text))`, 'desc')
    .orderBy('balance', 'desc')
    .orderBy('customer_id')
    .limit(pageSize)
    .offset(offset)
    .execute();
  const counted = await inEffect
    .select(({ fn }) => fn.count('customer_id').distinct().as('total'))
    .executeTakeFirstOrThrow();
  const total = Number(counted.total);
  return {
    holders: rows.map(({ grants, ...holder }) => ({ ...holder, grantCount: Number(grants) })),
    currency: presentCurrency(currency),
    paging: { page, pageSize, total, totalPages: Math.ceil(total / pageSize) },
  };
}

/** Of the grants made in a range. `timezone_offset` is in minutes east of UTC. */
export async function stats({ billing: { db }, livemode, query }: BillingRequest): Promise<CreditGrantStats> {
  const { currency_id, start_date, end_date, category, granted_by, timezone_offset = 0 } = readInput(STATS, query);
  checkRange(start_date, end_date, 'end_date');
  const currency = await getCurrency(db, livemode, currency_id);
  let grants = db
    .selectFrom('credit_grants')
    .where(matching({ currency_id, category }))
    .where('created_at', '>=', start_date * 1000)
    .where('created_at', '<', (end_date + 1) * 1000);
  if (granted_by) {
    grants = grants.where((eb) =>
      eb.or([eb('created_by', '=', granted_by), hasJsonValue(db, 'metadata', 'granted_by', granted_by)]),
    );
  }
  const days = await grants
    .select(({ fn }) => [
      sql<number>`(created_at + cast(${timezone_offset * 60_000} as integer)) / ${sql.lit(DAY_MS)}`.as('day'),
      fn.countAll().as('count'),
      exactSum(db, 'amount').as('granted'),
      exactSum(db, 'remaining_amount').as('remaining'),
      exactSum(db, 'consumed_amount').as('consumed'),
    ])
    .groupBy('day')
    .orderBy('day')
    .execute();

  const totalsOf = (rows: typeof days): CreditGrantTotals => ({
    currency_id,
    grant_count: rows.reduce((total, { count }) => total + Number(count), 0),
    total_granted: String(sum(rows.map(({ granted }) => granted))),
    total_remaining: String(sum(rows.map(({ remaining }) => remaining))),
    total_consumed: String(sum(rows.map(({ consumed }) => consumed))),
  });
  return {
    stats: { ...totalsOf(days), currency: presentCurrency(currency) },
    daily_stats: days.map((row) => ({ ...totalsOf([row]), date: isoTime(row.day * DAY_MS).slice(0, 10) })),
  };
}

async function balancesOf(request: BillingRequest, { customer_id, subscription_id }: z.output<typeof SUMMARY>) {
  const customerIds = [await oneCustomer(request, customer_id)];
  return readBalances(request.billing.db, { customerIds, subscriptionId: subscription_id });
}
