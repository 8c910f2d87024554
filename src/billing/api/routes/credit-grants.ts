import { z } from 'zod';
import type { CreditGrantExpanded, Page } from '../../../payment/types/index.ts';
import { containsText } from '../../../store/text-search.ts';
import { findRecord, updateRecord } from '../../catalogue/records.ts';
import type { GrantRow } from '../../data/tables.ts';
import { presentExpandedGrant } from '../../present/grant.ts';
import { expandGrants } from '../expand.ts';
import {
  flag,
  jsonObject,
  key,
  listOf,
  requestKeyOf,
  searchText,
  secondsOrNone,
  text,
  unlessBlank,
  wholeNumber,
} from '../fields.ts';
import { matching, ownedBy } from '../filters.ts';
import { readInput } from '../input.ts';
import { PAGING, readPage } from '../paging.ts';
import type { BillingRequest } from '../route.ts';
import { customerScope, idOf, ownRow } from '../scope.ts';

export const category = z.enum(['paid', 'promotional']);

const NEW_GRANT = z.object({
  customer_id: key,
  currency_id: key,
  amount: z.unknown(),
  category,
  name: text(255).nullish(),
  priority: wholeNumber(0, 100).optional(),
  effective_at: secondsOrNone,
  expires_at: secondsOrNone,
  subscription_id: key.nullish(),
  idempotency_key: key.nullish(),
  applicability_config: jsonObject,
  metadata: jsonObject,
});

const CHANGES = z.object({ metadata: jsonObject, expired: flag.optional() });

const FILTERS = PAGING.extend({
  customer_id: key.optional(),
  currency_id: unlessBlank(key),
  subscription_id: unlessBlank(key),
  status: listOf(z.enum(['pending', 'granted', 'depleted', 'expired', 'voided'])),
  q: searchText,
});

export async function create({ billing, caller, livemode, body, req }: BillingRequest): Promise<CreditGrantExpanded> {
  const input = readInput(NEW_GRANT, body);
  const idempotency_key = input.idempotency_key ?? requestKeyOf(req);
  const { grant, customer, currency } = await billing.engine.grant({
    ...input,
    livemode,
    idempotency_key,
    created_by: caller.did,
  });
  return presentExpandedGrant(grant, customer, currency);
}

export async function retrieve(request: BillingRequest): Promise<CreditGrantExpanded> {
  return (await expandGrants(request.billing.db, [await grantOf(request)]))[0] as CreditGrantExpanded;
}

export async function update(request: BillingRequest): Promise<{ success: true }> {
  const { db, engine } = request.billing;
  const { metadata, expired } = readInput(CHANGES, request.body);
  const { id } = await grantOf(request);
  // First, since it can be refused.
  if (expired) await engine.endGrant(request.livemode, id, 'expired');
  if (metadata !== undefined) await updateRecord(db, 'credit_grants', id, { metadata });
  return { success: true };
}

export async function list(request: BillingRequest): Promise<Page<CreditGrantExpanded>> {
  const { db } = request.billing;
  const { customer_id, currency_id, subscription_id, status, q, ...paging } = readInput(FILTERS, request.query);
  const customerId = await customerScope(request, customer_id);
  let grants = db
    .selectFrom('credit_grants')
    .selectAll()
    .where(ownedBy(request.livemode, customerId))
    .where(matching({ currency_id, subscription_id }));
  if (status) grants = grants.where('status', 'in', status);
  if (q) grants = grants.where(containsText(['id', 'name', 'idempotency_key'], q));
  const sortable = ['updated_at', 'priority', 'status', 'effective_at', 'expires_at'];
  return readPage(grants, paging, { sortable, present: (rows) => expandGrants(db, rows) });
}

async function grantOf(request: BillingRequest): Promise<GrantRow> {
  return ownRow(
    request,
    'grant',
    await findRecord(request.billing.db, 'credit_grants', request.livemode, idOf(request)),
  );
}
