// Reading meter events and their totals, and retrying those that failed.
import { z } from 'zod';
import type {
  MeterEventExpanded,
  MeterEventStats,
  MeterEventsRetried,
  Page,
  PendingAmounts,
} from '../../../payment/types/index.ts';
import { containsText } from '../../../store/text-search.ts';
import { getCurrency } from '../../catalogue/currencies.ts';
import { findMeter, findMeterNamed, getMeter } from '../../catalogue/meters.ts';
import { findRecord } from '../../catalogue/records.ts';
import { EVENT_HAS_FAILED, EVENT_IS_OWED, EVENT_IS_QUEUED } from '../../data/conditions.ts';
import type { EventRow } from '../../data/tables.ts';
import { presentBucket } from '../../present/event.ts';
import { Refusal } from '../../refusal.ts';
import * as totals from '../../statistics/totals.ts';
import { usageStats } from '../../statistics/usage-stats.ts';
import { expandEvents } from '../expand.ts';
import { checkRange, key, searchText, seconds, unlessBlank } from '../fields.ts';
import { matching, ownedBy } from '../filters.ts';
import { readInput } from '../input.ts';
import { PAGING, readPage } from '../paging.ts';
import type { BillingRequest } from '../route.ts';
import { customerScope, idOf, ownRow } from '../scope.ts';

const NO_METER = 'none';

/** The conditions that let a filter by status use a partial index. */
const INDEXED = {
  pending: EVENT_IS_QUEUED,
  requires_capture: EVENT_IS_QUEUED,
  requires_action: EVENT_IS_OWED,
  failed: EVENT_HAS_FAILED,
};

const FILTERS = PAGING.extend({
  event_name: unlessBlank(key),
  meter_id: unlessBlank(key),
  customer_id: key.optional(),
  subscription_id: unlessBlank(key),
  status: unlessBlank(z.enum(['pending', 'processed', 'requires_action', 'requires_capture', 'failed'])),
  start: unlessBlank(seconds),
  end: unlessBlank(seconds),
  q: searchText,
});

const STATS = z.object({
  meter_id: key,
  start: seconds,
  end: seconds,
  customer_id: key.optional(),
  granularity: unlessBlank(z.enum(['minute', 'hour', 'day'])),
});

const PENDING = z.object({
  customer_id: key.optional(),
  subscription_id: unlessBlank(key),
  currency_id: unlessBlank(key),
});

export async function retrieve(request: BillingRequest): Promise<MeterEventExpanded> {
  const row = await findRecord(request.billing.db, 'meter_events', request.livemode, idOf(request));
  return (await expanded(request, [await ownRow(request, 'event', row)]))[0] as MeterEventExpanded;
}

export async function list(request: BillingRequest): Promise<Page<MeterEventExpanded>> {
  const { matches, filters, count } = await matchingEvents(request);
  const sortable = ['updated_at', 'timestamp'];
  return readPage(matches, filters, { sortable, count, present: (rows) => expanded(request, rows) });
}

/** The query for a request's filters, and its count where the running totals know it. */
export async function matchingEvents(request: BillingRequest) {
  const {
    billing: { db },
    livemode,
  } = request;
  const filters = readInput(FILTERS, request.query);
  const { subscription_id, status, start, end, q } = filters;
  checkRange(start, end);
  const customerId = await customerScope(request, filters.customer_id);
  const meterId = await meterIdOf(request, filters);

  let events = db
    .selectFrom('meter_events')
    .selectAll()
    .where(ownedBy(livemode, customerId))
    .where(matching({ meter_id: meterId, subscription_id, status }));
  if (status && status !== 'processed') {
    // Those indexes start with the customer. Without one, SQLite would rather read every event than sort their few.
    const indexed = db.selectFrom('meter_events').select('seq').where(INDEXED[status]);
    events = customerId || status === 'failed' ? events.where(INDEXED[status]) : events.where('seq', 'in', indexed);
  }
  if (start !== undefined) events = events.where('timestamp', '>=', start);
  if (end !== undefined) events = events.where('timestamp', '<=', end);
  if (q) {
    const named = db
      .selectFrom('meters')
      .select('id')
      .where(containsText(['event_name'], q));
    events = events.where((eb) => eb.or([containsText(['id', 'identifier'], q), eb('meter_id', 'in', named)]));
  }

  const isTotalled = [status, start, end, q].every((filter) => filter === undefined);
  const known = isTotalled
    ? await totals.usageTotals(db, { livemode, customerId, meterId, subscriptionId: subscription_id })
    : undefined;
  if (known?.eventCount === 0) events = events.where((eb) => eb.lit(false));
  return { matches: events, filters, count: known?.eventCount };
}

export async function stats(request: BillingRequest): Promise<MeterEventStats> {
  const {
    billing: { db },
    livemode,
  } = request;
  const { meter_id, customer_id, start, end, granularity = 'day' } = readInput(STATS, request.query);
  const customerId = await customerScope(request, customer_id);
  const meter = await getMeter(db, livemode, meter_id, 'meter_id');
  const currency = await getCurrency(db, livemode, meter.currency_id);
  const buckets = await usageStats(db, { meterId: meter.id, customerId, start, end, granularity });
  return { count: buckets.length, list: buckets.map((bucket) => presentBucket(bucket, currency)) };
}

export async function pendingAmount(request: BillingRequest): Promise<PendingAmounts> {
  const { billing, livemode, query } = request;
  const { customer_id, subscription_id: subscriptionId, currency_id: currencyId } = readInput(PENDING, query);
  const customerId = await customerScope(request, customer_id);
  return totals.pendingAmount(billing.db, { livemode, customerId, subscriptionId, currencyId });
}

export async function retry(request: BillingRequest): Promise<MeterEventExpanded> {
  const retried = await request.billing.engine.retryFailed(request.livemode, [idOf(request)]);
  const event = await retrieve(request);
  if (retried > 0) return event;
  throw new Refusal(
    409,
    'event_not_failed',
    `The event ${event.id} is ${event.status}. Only a failed one can be retried.`,
    'id',
  );
}

export async function retryAll({ billing, livemode }: BillingRequest): Promise<MeterEventsRetried> {
  return { retried: await billing.engine.retryFailed(livemode) };
}

/** The one meter that both filters allow. */
async function meterIdOf(
  { billing: { db }, livemode }: BillingRequest,
  { meter_id, event_name }: z.output<typeof FILTERS>,
): Promise<string | undefined> {
  if (meter_id === undefined) return event_name && ((await findMeterNamed(db, livemode, event_name))?.id ?? NO_METER);
  const meter = await findMeter(db, livemode, meter_id);
  return meter && (event_name ?? meter.event_name) === meter.event_name ? meter.id : NO_METER;
}

/** An error's text is about the server, and so not for customers. */
function expanded({ billing, caller }: BillingRequest, rows: EventRow[]): Promise<MeterEventExpanded[]> {
  return expandEvents(billing.db, caller.isStaff ? rows : rows.map((row) => ({ ...row, last_error: null })));
}
