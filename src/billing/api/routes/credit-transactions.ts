import { z } from 'zod';
import type { CreditTransactionExpanded, CreditTransactionSummary, Page } from '../../../payment/types/index.ts';
import { exactSum } from '../../../store/dialect.ts';
import { containsText } from '../../../store/text-search.ts';
import { findRecord } from '../../catalogue/records.ts';
import type { EntryType } from '../../data/tables.ts';
import { TRANSACTION_TYPES } from '../../present/transaction.ts';
import { usageTotals } from '../../statistics/totals.ts';
import { expandTransactions } from '../expand.ts';
import { checkRange, key, searchText, seconds, unlessBlank } from '../fields.ts';
import { matching, ownedBy } from '../filters.ts';
import { readInput } from '../input.ts';
import { PAGING, readPage } from '../paging.ts';
import type { BillingRequest } from '../route.ts';
import { customerScope, idOf, ownRow } from '../scope.ts';

const SUMMARY = z.object({
  customer_id: key.optional(),
  subscription_id: unlessBlank(key),
  currency_id: unlessBlank(key),
  meter_id: unlessBlank(key),
  start: unlessBlank(seconds),
  end: unlessBlank(seconds),
});

const FILTERS = PAGING.extend(SUMMARY.shape).extend({
  type: unlessBlank(z.enum(['usage', 'grant', 'expiry', 'all'])),
  credit_grant_id: unlessBlank(key),
  source: unlessBlank(key),
  q: searchText,
});

export async function retrieve(request: BillingRequest): Promise<CreditTransactionExpanded> {
  const { db } = request.billing;
  const row = await ownRow(
    request,
    'transaction',
    await findRecord(db, 'ledger_entries', request.livemode, idOf(request)),
  );
  return (await expandTransactions(db, [row]))[0] as CreditTransactionExpanded;
}

/** Only usage, unless `type` asks for more: callers of the published client add these up as spending. */
export async function list(request: BillingRequest): Promise<Page<CreditTransactionExpanded>> {
  const { matches, filters, count } = await matchingEntries(request);
  return readPage(matches, filters, { count, present: (rows) => expandTransactions(request.billing.db, rows) });
}

/** The query for a request's filters, and its count where the running totals know it. */
export async function matchingEntries(request: BillingRequest) {
  const { db } = request.billing;
  const filters = readInput(FILTERS, request.query);
  const { type = 'usage', credit_grant_id, source, q } = filters;
  const { entries, readTotals } = await narrow(request, filters);

  let matches = entries.selectAll().where(matching({ grant_id: credit_grant_id, event_id: source }));
  if (type !== 'all') matches = matches.where('type', 'in', entryTypesOf(type));
  if (credit_grant_id) {
    // The ledger has an index by customer, and none by grant.
    matches = matches.where(
      'customer_id',
      '=',
      db.selectFrom('credit_grants').select('customer_id').where('id', '=', credit_grant_id),
    );
  }
  if (q) {
    const named = db
      .selectFrom('meters')
      .select('id')
      .where(containsText(['event_name'], q));
    matches = matches.where((eb) =>
      eb.or([containsText(['id', 'event_id', 'grant_id'], q), eb('meter_id', 'in', named)]),
    );
  }

  const totals = type === 'usage' && !(credit_grant_id || source || q) ? await readTotals() : undefined;
  return { matches, filters, count: totals?.debitCount };
}

export async function summary(request: BillingRequest): Promise<CreditTransactionSummary> {
  const filters = readInput(SUMMARY, request.query);
  const { entries, readTotals } = await narrow(request, filters);
  const { debitCount, consumed } =
    (await readTotals()) ??
    (await entries
      .where('type', '=', 'debit')
      .select(({ fn }) => [fn.countAll().as('debitCount'), exactSum(request.billing.db, 'amount').as('consumed')])
      .executeTakeFirstOrThrow());
  return {
    total_quantity: String(consumed),
    total_credit_amount: String(consumed),
    transaction_count: Number(debitCount),
    filters,
  };
}

/** The entries that the filters allow, and the running totals of their usage, which know no range of time. */
async function narrow(request: BillingRequest, filters: z.output<typeof SUMMARY>) {
  const {
    billing: { db },
    livemode,
  } = request;
  const { subscription_id, currency_id, meter_id, start, end } = filters;
  checkRange(start, end);
  const customerId = await customerScope(request, filters.customer_id);
  let entries = db
    .selectFrom('ledger_entries')
    .where(ownedBy(livemode, customerId))
    .where(matching({ subscription_id, currency_id, meter_id }));
  if (start !== undefined) entries = entries.where('created_at', '>=', start * 1000);
  if (end !== undefined) entries = entries.where('created_at', '<', (end + 1) * 1000);

  const scope = { livemode, customerId, subscriptionId: subscription_id, currencyId: currency_id, meterId: meter_id };
  const readTotals = async () => (start === undefined && end === undefined ? usageTotals(db, scope) : undefined);
  return { entries, readTotals };
}

function entryTypesOf(type: string): EntryType[] {
  return (Object.keys(TRANSACTION_TYPES) as EntryType[]).filter((each) => TRANSACTION_TYPES[each] === type);
}
