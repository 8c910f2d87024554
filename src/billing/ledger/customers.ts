import { DID_PREFIX, isDid } from '../../identity/did.ts';
import { normalizeAddress } from '../../identity/ethereum.ts';
import { lockInTransaction } from '../../store/advisory-lock.ts';
import { insertNewRows, isAmong, lockRows } from '../../store/dialect.ts';
import { newId } from '../data/ids.ts';
import type { BillingDb, CustomerRow, Milliseconds, Mode } from '../data/tables.ts';
import { Refusal } from '../refusal.ts';

export type LockedCustomer = Pick<CustomerRow, 'id' | 'livemode'>;

/** @param reference An id or a DID. */
export function findCustomer(db: BillingDb, livemode: Mode, reference: string): Promise<CustomerRow | undefined> {
  return db
    .selectFrom('customers')
    .selectAll()
    .where('livemode', '=', livemode)
    .where(isCustomerId(reference) ? 'id' : 'did', '=', bareReference(reference))
    .executeTakeFirst();
}

export async function ensureCustomer(
  db: BillingDb,
  livemode: Mode,
  reference: string,
  now: Milliseconds,
): Promise<CustomerRow> {
  const found = await findCustomer(db, livemode, reference);
  if (found) return found;
  if (!isDid(reference)) throw unknownCustomer(reference, 'customer_id');
  if (!db.isTransaction) return db.transaction().execute((trx) => ensureCustomer(trx, livemode, reference, now));
  await lockNewCustomers(db);
  await insertNewRows(db, 'customers', [newCustomer(livemode, bareReference(reference), now)]);
  return (await findCustomer(db, livemode, reference)) as CustomerRow;
}

/** Stands in for the rows of customers who do not exist yet. It comes before the lock on any who do. */
export function lockNewCustomers(trx: BillingDb): Promise<void> {
  return lockInTransaction(trx, 'billing: new customers');
}

/** Holds the customers until the transaction ends. The order is fixed, so two hosts never wait for each other. */
export function lockCustomers(trx: BillingDb, ids: string[]): Promise<LockedCustomer[]> {
  const query = trx
    .selectFrom('customers')
    .select(['id', 'livemode'])
    .where(isAmong(trx, 'id', ids))
    .orderBy('id');
  return lockRows(trx, query).execute();
}

/** Has settlement look at these locked customers no later than `time`. */
export async function markDue(trx: BillingDb, ids: string[], time: Milliseconds): Promise<void> {
  await trx
    .updateTable('customers')
    .set({ due_at: time })
    .where(isAmong(trx, 'id', ids))
    .where((eb) => eb.or([eb('due_at', 'is', null), eb('due_at', '>', time)]))
    .execute();
}

export function newCustomer(livemode: Mode, did: string, now: Milliseconds) {
  return { id: newId('customer'), livemode, did, created_at: now, updated_at: now };
}

export function isCustomerId(reference: string): boolean {
  return reference.startsWith('cus_');
}

/** The spelling that is stored, so that one person never has two balances. */
export function bareReference(reference: string): string {
  return normalizeAddress(reference.startsWith(DID_PREFIX) ? reference.slice(DID_PREFIX.length) : reference);
}

export function unknownCustomer(reference: string, field: string): Refusal {
  const message = `${field} names no customer in this mode: ${JSON.stringify(reference)}. Give a customer's id, or a user's DID.`;
  return new Refusal(404, 'customer_not_found', message, field);
}
