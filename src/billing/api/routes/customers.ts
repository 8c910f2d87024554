import { z } from 'zod';
import type { Customer, OwnAccount, Page } from '../../../payment/types/index.ts';
import { containsText } from '../../../store/text-search.ts';
import { notFound, updateRecord } from '../../catalogue/records.ts';
import type { BillingDb, CustomerRow } from '../../data/tables.ts';
import { bareReference, findCustomer } from '../../ledger/customers.ts';
import { expandCustomers } from '../expand.ts';
import { description, flag, jsonObject, key, searchText, text, unlessBlank } from '../fields.ts';
import { matching } from '../filters.ts';
import { readInput } from '../input.ts';
import { PAGING, readPage } from '../paging.ts';
import type { BillingRequest } from '../route.ts';
import { idOf } from '../scope.ts';

const detail = text(255).nullish();
const CHANGES = z.object({
  name: detail,
  email: detail,
  phone: detail,
  description,
  address: jsonObject,
  metadata: jsonObject,
});
const RETRIEVAL = z.object({ create: flag.optional() });
const FILTERS = PAGING.extend({
  did: key.optional(),
  q: searchText,
  query: searchText,
  or_dids: unlessBlank(text(8000)),
});

/** `create` is read from the body, which no other site can put into a GET. */
export async function retrieve(request: BillingRequest): Promise<Customer> {
  const { billing, livemode, body } = request;
  const reference = idOf(request);
  const customer = readInput(RETRIEVAL, body).create
    ? await billing.engine.ensureCustomer(livemode, reference)
    : await findCustomer(billing.db, livemode, reference);
  if (!customer) throw notFound('customer', 'id', reference);
  return expanded(billing.db, customer);
}

export async function update(request: BillingRequest): Promise<Customer> {
  const { db, engine } = request.billing;
  const changes = readInput(CHANGES, request.body);
  const { id } = await engine.ensureCustomer(request.livemode, idOf(request));
  return expanded(db, await updateRecord(db, 'customers', id, changes));
}

export function list({ billing: { db }, livemode, query }: BillingRequest): Promise<Page<Customer>> {
  const { did, query: search, q = search, or_dids, ...paging } = readInput(FILTERS, query);
  let customers = db
    .selectFrom('customers')
    .selectAll()
    .where(matching({ livemode, did: did && bareReference(did) }));
  if (q) {
    const named = containsText(['id', 'did', 'name', 'email', 'phone'], bareReference(q));
    customers = customers.where((eb) => (or_dids ? eb.or([named, eb('did', 'in', or_dids.split(','))]) : named));
  }
  const sortable = ['updated_at', 'name', 'email'];
  return readPage(customers, paging, { sortable, present: (rows) => expandCustomers(db, rows) });
}

export async function me({ billing: { db }, livemode, caller }: BillingRequest): Promise<OwnAccount> {
  const row = await findCustomer(db, livemode, caller.did);
  if (!row) return { customer: null, balances: [] };
  const { balances, ...customer } = await expanded(db, row);
  return { customer, balances };
}

async function expanded(db: BillingDb, row: CustomerRow) {
  const customers = await expandCustomers(db, [row]);
  return customers[0] as (typeof customers)[number];
}
