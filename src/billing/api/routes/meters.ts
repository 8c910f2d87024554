import { z } from 'zod';
import type { MeterExpanded, Page } from '../../../payment/types/index.ts';
import { containsText } from '../../../store/text-search.ts';
import { MAX_DECIMAL } from '../../amounts.ts';
import { createMeter, getMeter } from '../../catalogue/meters.ts';
import { updateRecord } from '../../catalogue/records.ts';
import type { BillingDb, MeterRow } from '../../data/tables.ts';
import { expandMeters } from '../expand.ts';
import { description, jsonObject, key, label, requestKeyOf, searchText, unlessBlank, wholeNumber } from '../fields.ts';
import { matching } from '../filters.ts';
import { readInput } from '../input.ts';
import { PAGING, readPage } from '../paging.ts';
import type { BillingRequest } from '../route.ts';
import { customerScope, idOf } from '../scope.ts';

const status = z.enum(['active', 'inactive']);
const EDITABLE = z.object({ name: label(64), unit: label(32), description, metadata: jsonObject });

const NEW_METER = EDITABLE.extend({
  event_name: key,
  aggregation_method: z.enum(['sum', 'count']).default('sum'),
  currency_id: key.nullish(),
  decimal: wholeNumber(0, MAX_DECIMAL).optional(),
});
const CHANGES = EDITABLE.extend({ status }).partial();
const FILTERS = PAGING.extend({ event_name: unlessBlank(key), status: unlessBlank(status), q: searchText });

export async function create({ billing: { db }, caller, livemode, body, req }: BillingRequest): Promise<MeterExpanded> {
  const maker = { created_via: caller.via, component_did: caller.via === 'api' ? caller.did : null };
  const origin = { livemode, requestKey: requestKeyOf(req) };
  return expanded(db, await createMeter(db, origin, { ...readInput(NEW_METER, body), ...maker }));
}

export async function retrieve(request: BillingRequest): Promise<MeterExpanded> {
  const { db } = request.billing;
  return expanded(db, await getMeter(db, request.livemode, idOf(request), 'id'));
}

export const update = (request: BillingRequest) => change(request, readInput(CHANGES, request.body));
export const activate = (request: BillingRequest) => change(request, { status: 'active' });
export const deactivate = (request: BillingRequest) => change(request, { status: 'inactive' });

/** A customer sees the meters that they have used. */
export async function list(request: BillingRequest): Promise<Page<MeterExpanded>> {
  const { db } = request.billing;
  const { event_name, status, q, ...paging } = readInput(FILTERS, request.query);
  const customerId = await customerScope(request);
  let meters = db
    .selectFrom('meters')
    .selectAll()
    .where(matching({ livemode: request.livemode, event_name, status }));
  if (q) meters = meters.where(containsText(['id', 'name', 'event_name', 'description'], q));
  if (customerId) {
    meters = meters.where(
      'id',
      'in',
      db.selectFrom('usage_totals').select('meter_id').where('customer_id', '=', customerId),
    );
  }
  const sortable = ['updated_at', 'name', 'event_name', 'status'];
  return readPage(meters, paging, { sortable, present: (rows) => expandMeters(db, rows) });
}

async function change(request: BillingRequest, changes: z.output<typeof CHANGES>): Promise<MeterExpanded> {
  const { db } = request.billing;
  const { id } = await getMeter(db, request.livemode, idOf(request), 'id');
  return expanded(db, await updateRecord(db, 'meters', id, changes));
}

async function expanded(db: BillingDb, meter: MeterRow): Promise<MeterExpanded> {
  return (await expandMeters(db, [meter]))[0] as MeterExpanded;
}
