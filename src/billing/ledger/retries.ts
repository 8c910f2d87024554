// What becomes of an event whose settlement hits an error.
import { isAmong } from '../../store/dialect.ts';
import { EVENT_HAS_FAILED, EVENT_IS_QUEUED } from '../data/conditions.ts';
import type { Mode } from '../data/tables.ts';
import type { Books, Session } from './books.ts';
import { lockCustomers, markDue } from './customers.ts';

export const RETRY_DELAYS_MS = [1000, 5000, 30_000, 120_000, 600_000];

const RETRIES_PER_COMMIT = 1000;
const MAX_ERROR_LENGTH = 500;
const DELAY_WITHOUT_EVENT_MS = 5000;

/** Blames the first event in the customer's queue. The later ones wait behind it until it is paid or has failed. */
export async function noteFailure(
  { trx, now }: Session,
  customerId: string,
  error: unknown,
  delays: readonly number[],
): Promise<void> {
  await lockCustomers(trx, [customerId]);
  const first = await trx
    .selectFrom('meter_events')
    .select(['id', 'attempt_count', 'next_attempt'])
    .where('customer_id', '=', customerId)
    .where(EVENT_IS_QUEUED)
    .orderBy('seq')
    .limit(1)
    .executeTakeFirst();

  let due_at = first?.next_attempt ?? now + DELAY_WITHOUT_EVENT_MS;
  if (first && (first.next_attempt ?? now) <= now) {
    const delay = delays[first.attempt_count];
    const message = error instanceof Error ? error.message : String(error);
    due_at = now + (delay ?? 0);
    await trx
      .updateTable('meter_events')
      .set({
        status: delay === undefined ? 'failed' : 'requires_capture',
        attempt_count: first.attempt_count + 1,
        next_attempt: delay === undefined ? null : due_at,
        last_error: message.replaceAll('\0', '').slice(0, MAX_ERROR_LENGTH),
        updated_at: now,
      })
      .where('id', '=', first.id)
      .execute();
  }
  await trx.updateTable('customers').set({ due_at }).where('id', '=', customerId).execute();
}

/** Takes a transaction for each thousand events. */
export async function retryFailed(books: Books, livemode: Mode, eventIds?: string[]): Promise<number> {
  let failed = books.db
    .selectFrom('meter_events')
    .select(['seq', 'customer_id'])
    .where(EVENT_HAS_FAILED)
    .where('livemode', '=', livemode);
  if (eventIds) failed = failed.where(isAmong(books.db, 'id', eventIds));

  for (let count = 0, after = 0; ; ) {
    const events = await failed.where('seq', '>', after).orderBy('seq').limit(RETRIES_PER_COMMIT).execute();
    const last = events.at(-1);
    if (!last) return count;
    count += await books.write((session) => queueAgain(session, events));
    after = last.seq;
  }
}

async function queueAgain({ trx, now }: Session, events: { seq: number; customer_id: string }[]): Promise<number> {
  const customerIds = events.map((event) => event.customer_id);
  const seqs = events.map((event) => event.seq);
  await lockCustomers(trx, customerIds);
  const { numUpdatedRows } = await trx
    .updateTable('meter_events')
    .set({ status: 'pending', attempt_count: 0, updated_at: now })
    .where(isAmong(trx, 'seq', seqs))
    .where(EVENT_HAS_FAILED)
    .executeTakeFirstOrThrow();
  await markDue(trx, customerIds, now);
  return Number(numUpdatedRows);
}
