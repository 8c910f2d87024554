import { nowInSeconds } from '../../identity/jwt.ts';
import type { BillingDb, Seconds, SubscriptionRow } from '../data/tables.ts';
import { ensureCustomer } from '../ledger/customers.ts';
import type { SubscriptionChange } from '../ledger/types.ts';
import { invalid, Refusal } from '../refusal.ts';
import { getCurrency } from './currencies.ts';
import { findRecord, newRecord, type Origin } from './records.ts';

/** `customer_id` may be a DID, which becomes a customer on first use. */
export type NewSubscription = Pick<SubscriptionRow, 'customer_id'> &
  Partial<Pick<SubscriptionRow, 'currency_id' | 'description' | 'items' | 'current_period_end' | 'metadata'>>;

export interface Cancellation {
  at: 'now' | 'current_period_end' | 'custom';
  time?: Seconds;
}

export async function createSubscription(
  db: BillingDb,
  origin: Origin,
  input: NewSubscription,
): Promise<SubscriptionRow> {
  const { livemode } = origin;
  const start = nowInSeconds();
  if (input.current_period_end && input.current_period_end <= start) throw invalid('current_period_end', 'has passed.');
  return db.transaction().execute(async (trx) => {
    if (input.currency_id) await getCurrency(trx, livemode, input.currency_id);
    const record = newRecord('subscription', origin);
    const customer = await ensureCustomer(trx, livemode, input.customer_id, record.created_at);
    await trx
      .insertInto('subscriptions')
      .values({
        ...input,
        ...record,
        customer_id: customer.id,
        status: 'active',
        current_period_start: start,
        cancel_at_period_end: 0,
      })
      .onConflict((conflict) => conflict.doNothing())
      .execute();
    const stored = await findRecord(trx, 'subscriptions', livemode, record.id);
    if (stored?.customer_id === customer.id) return stored;
    throw new Refusal(409, 'idempotency_conflict', 'Idempotency-Key was used for another customer.', 'Idempotency-Key');
  });
}

/** Pausing or resuming twice is no error, so that a lost reply can be retried. */
export function toStatus(current: SubscriptionRow, status: 'active' | 'paused'): SubscriptionChange {
  if (current.status !== 'canceled') return { status };
  throw new Refusal(
    409,
    'subscription_canceled',
    `The subscription ${current.id} is canceled. Create a new one.`,
    'id',
  );
}

export function toCanceled(current: SubscriptionRow, cancellation: Cancellation): SubscriptionChange {
  if (current.status === 'canceled') return { status: 'canceled' };
  const now = nowInSeconds();
  const time = endOf(current, cancellation) ?? now;
  if (time <= now) return { status: 'canceled', canceled_at: now, cancel_at: null, cancel_at_period_end: 0 };
  return { cancel_at: time, cancel_at_period_end: cancellation.at === 'current_period_end' ? 1 : 0 };
}

function endOf({ current_period_end }: SubscriptionRow, { at, time }: Cancellation): Seconds | undefined {
  if (at === 'now') return undefined;
  if (at === 'custom' && time === undefined) throw invalid('time', 'is required when at is "custom".');
  if (at === 'custom') return time;
  if (current_period_end !== null) return current_period_end;
  throw invalid('at', 'is "current_period_end", and this subscription\'s period has no end. Use "now" or "custom".');
}
