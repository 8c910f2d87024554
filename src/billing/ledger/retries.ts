// What becomes of an event whose settlement hits an error.
import { isAmong } from '../../store/dialect.ts';
import { EVENT_HAS_FAILED, EVENT_IS_QUEUED } from '../data/conditions.ts';
import type { Mode } from '../data/tables.ts';
import type { Session } from './books.ts';
import { lockCustomers, markDue } from './customers.ts';

export const RETRY_DELAYS_MS = [1000, 5000, 30_000, 120_000, 600_000];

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

export async function retryFailed({ trx, now }: Session, livemode: Mode, eventIds?: string[]): Promise<number> {
  let failed = trx.selectFrom('meter_events').where(EVENT_HAS_FAILED).where('livemode', '=', livemode);
  if (eventIds) failed = failed.where(isAmong(trx, 'id', eventIds));
  const customerIds = (await failed.select('customer_id').distinct().execute()).map((row) => row.customer_id);
  await lockCustomers(trx, customerIds);
  const { numUpdatedRows } = await trx
    .updateTable('meter_events')
    .set({ status: 'pending', attempt_count: 0, updated_at: now })
    .where('seq', 'in', failed.select('seq').where(isAmong(trx, 'customer_id', customerIds)))
    .executeTakeFirstOrThrow();
  await markDue(trx, customerIds, now);
  return Number(numUpdatedRows);
}
