import { sql } from 'kysely';
import { z } from 'zod';
import type { Page, Subscription } from '../../../payment/types/index.ts';
import { hasJsonValue } from '../../../store/text-search.ts';
import { findRecord } from '../../catalogue/records.ts';
import { createSubscription, toCanceled, toStatus } from '../../catalogue/subscriptions.ts';
import type { SubscriptionRow } from '../../data/tables.ts';
import type { SubscriptionChange } from '../../ledger/types.ts';
import { presentSubscription } from '../../present/catalogue.ts';
import { invalid } from '../../refusal.ts';
import {
  description,
  flag,
  jsonObject,
  jsonObjectOrList,
  key,
  listOf,
  requestKeyOf,
  seconds,
  secondsOrNone,
  unlessBlank,
} from '../fields.ts';
import { ownedBy } from '../filters.ts';
import { readInput } from '../input.ts';
import { PAGING, readPage } from '../paging.ts';
import type { BillingRequest } from '../route.ts';
import { customerScope, idOf, ownRow } from '../scope.ts';

const MAX_METADATA_FILTERS = 10;
const OWN_STATUSES = ['active', 'paused', 'canceled'] as const;
/** Callers filter by these too, and no subscription here has them. */
const PAYMENT_STATUSES = ['trialing', 'past_due', 'incomplete', 'incomplete_expired'] as const;

const NEW_SUBSCRIPTION = z.object({
  customer_id: key,
  currency_id: key.nullish(),
  description,
  items: jsonObjectOrList,
  current_period_end: secondsOrNone,
  metadata: jsonObject,
});

const isoSeconds = z.iso.datetime({ offset: true }).transform((time) => Math.floor(Date.parse(time) / 1000));
const CANCELLATION = z.object({
  at: z.enum(['now', 'current_period_end', 'custom']).default('now'),
  time: unlessBlank(z.union([seconds, isoSeconds], 'must be Unix seconds, or a time such as 2026-01-31T12:00:00Z')),
});

const FILTERS = PAGING.extend({
  status: listOf(z.enum([...OWN_STATUSES, ...PAYMENT_STATUSES])),
  customer_id: key.optional(),
  customer_did: key.optional(),
  activeFirst: unlessBlank(flag),
});

export async function create({ billing, livemode, body, req }: BillingRequest): Promise<Subscription> {
  const origin = { livemode, requestKey: requestKeyOf(req) };
  return presentSubscription(await createSubscription(billing.db, origin, readInput(NEW_SUBSCRIPTION, body)));
}

export async function retrieve(request: BillingRequest): Promise<Subscription> {
  const row = await findRecord(request.billing.db, 'subscriptions', request.livemode, idOf(request));
  return presentSubscription(await ownRow(request, 'subscription', row));
}

export async function list(request: BillingRequest): Promise<Page<Subscription>> {
  const { db } = request.billing;
  const { status, customer_id, customer_did, activeFirst, ...paging } = readInput(FILTERS, request.query);
  const customerId = await customerScope(request, customer_id ?? customer_did);
  let matches = db.selectFrom('subscriptions').selectAll().where(ownedBy(request.livemode, customerId));
  if (status) matches = matches.where(sql.ref('status'), 'in', status);
  for (const [name, value] of metadataFilters(request.query))
    matches = matches.where(hasJsonValue(db, 'metadata', name, value));
  if (activeFirst) matches = matches.orderBy(sql`status = 'active'`, 'desc');
  const sortable = ['updated_at', 'status', 'canceled_at', 'current_period_start', 'current_period_end'];
  return readPage(matches, paging, { sortable, present: (rows) => rows.map(presentSubscription) });
}

export const pause = (request: BillingRequest) => change(request, (current) => toStatus(current, 'paused'));
export const resume = (request: BillingRequest) => change(request, (current) => toStatus(current, 'active'));

export function cancel(request: BillingRequest): Promise<Subscription> {
  const cancellation = readInput(CANCELLATION, request.body);
  return change(request, (current) => toCanceled(current, cancellation));
}

async function change(
  request: BillingRequest,
  decide: (current: SubscriptionRow) => SubscriptionChange,
): Promise<Subscription> {
  return presentSubscription(await request.billing.engine.changeSubscription(request.livemode, idOf(request), decide));
}

/** The parameters named `metadata.<key>`. */
function metadataFilters(query: Record<string, unknown>): [key: string, value: string][] {
  const filters = Object.entries(query).filter(([name]) => name.startsWith('metadata.'));
  if (filters.length > MAX_METADATA_FILTERS)
    throw invalid('metadata', `takes at most ${MAX_METADATA_FILTERS} filters.`);
  return filters.map(([name, value]) => {
    if (typeof value !== 'string') throw invalid(name, 'must be text.');
    return [name.slice('metadata.'.length), value];
  });
}
