// Keeps a signed-in customer to what is their own. Every route with the access `customer` goes through here.

import { notFound } from '../catalogue/records.ts';
import { bareReference, findCustomer } from '../ledger/customers.ts';
import { invalid, Refusal } from '../refusal.ts';
import type { BillingRequest } from './route.ts';

/** Stands for a customer who does not exist, and so matches no row. */
const NOBODY = 'nobody';

/**
 * The id of the customer that an answer is narrowed to. It is undefined only for staff who named none.
 * @param reference The id or DID that the request names.
 */
export async function customerScope(request: BillingRequest, reference?: string): Promise<string | undefined> {
  const { billing, caller, livemode } = request;
  const wanted = caller.isStaff ? reference : caller.did;
  if (wanted === undefined) return undefined;
  const id = (await findCustomer(billing.db, livemode, wanted))?.id ?? NOBODY;
  if (caller.isStaff || reference === undefined || reference === id) return id;
  if (bareReference(reference) === bareReference(caller.did)) return id;
  // The same whether or not that customer exists.
  throw new Refusal(403, 'forbidden', 'customer_id is not yours. You can read only your own account.', 'customer_id');
}

/** For answers that are always about one customer. */
export async function oneCustomer(request: BillingRequest, reference: string | undefined): Promise<string> {
  const id = await customerScope(request, reference);
  if (id === undefined) throw invalid('customer_id', 'is required.');
  return id;
}

/** The row that the path names. Another customer's is as absent as one that does not exist. */
export async function ownRow<Row extends { customer_id: string }>(
  request: BillingRequest,
  kind: string,
  row: Row | undefined,
): Promise<Row> {
  const customerId = await customerScope(request);
  if (row && (customerId === undefined || row.customer_id === customerId)) return row;
  throw notFound(kind, 'id', idOf(request));
}

export function idOf({ params }: BillingRequest): string {
  return params.id as string;
}
