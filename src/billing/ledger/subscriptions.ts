import { isAmong } from '../../store/dialect.ts';
import type { Milliseconds, Mode, SubscriptionRow, SubscriptionStatus } from '../data/tables.ts';
import { invalid, Refusal } from '../refusal.ts';
import type { Session } from './books.ts';
import { lockCustomers, markDue } from './customers.ts';
import type { SubscriptionChange } from './types.ts';

export async function changeSubscription(
  { trx, now }: Session,
  livemode: Mode,
  id: string,
  decide: (current: SubscriptionRow) => SubscriptionChange,
): Promise<SubscriptionRow> {
  const query = trx.selectFrom('subscriptions').selectAll().where('id', '=', id).where('livemode', '=', livemode);
  const found = await query.executeTakeFirst();
  if (!found) throw unknownSubscription(id, 'id');
  await lockCustomers(trx, [found.customer_id]);
  const current = await query.executeTakeFirstOrThrow();
  const changed = await trx
    .updateTable('subscriptions')
    .set({ ...decide({ ...current, status: statusAt(current, now) }), updated_at: now })
    .where('id', '=', id)
    .returningAll()
    .executeTakeFirstOrThrow();
  if (changed.cancel_at !== null) await markDue(trx, [changed.customer_id], changed.cancel_at * 1000);
  return changed;
}

/** Cancels those whose time has come, and gives the customers' times of cancellation that still lie ahead. */
export async function cancelDueSubscriptions({ trx, now }: Session, customerIds: string[]) {
  const ending = await trx
    .selectFrom('subscriptions')
    .select(['id', 'customer_id', 'cancel_at'])
    .where(isAmong(trx, 'customer_id', customerIds))
    .where('status', '<>', 'canceled')
    .where('cancel_at', 'is not', null)
    .$narrowType<{ cancel_at: number }>()
    .execute();
  const dueIds = ending.filter((each) => each.cancel_at * 1000 <= now).map((each) => each.id);
  if (dueIds.length > 0) {
    await trx
      .updateTable('subscriptions')
      .set((eb) => ({ status: 'canceled', canceled_at: eb.ref('cancel_at'), updated_at: now }))
      .where(isAmong(trx, 'id', dueIds))
      .execute();
  }
  return ending.filter((each) => each.cancel_at * 1000 > now);
}

export interface SubscriptionUse {
  id: string;
  field: string;
  livemode: Mode;
  customerId: string | undefined;
  allowed: SubscriptionStatus[];
}

export function checkSubscription(found: SubscriptionRow | undefined, use: SubscriptionUse, now: Milliseconds): void {
  const { id, field } = use;
  if (found?.livemode !== use.livemode) throw unknownSubscription(id, field);
  if (found.customer_id !== use.customerId) throw invalid(field, `belongs to another customer: ${id}.`);
  const status = statusAt(found, now);
  if (use.allowed.includes(status)) return;
  const cure = status === 'paused' ? 'Resume it, or leave it out.' : 'Name another, or leave it out.';
  throw new Refusal(409, 'subscription_inactive', `${field} names a subscription that is ${status}. ${cure}`, field);
}

function statusAt({ status, cancel_at }: SubscriptionRow, now: Milliseconds): SubscriptionStatus {
  return cancel_at !== null && cancel_at * 1000 <= now ? 'canceled' : status;
}

function unknownSubscription(id: string, field: string): Refusal {
  const message = `${field} names no subscription in this mode: ${JSON.stringify(id)}.`;
  return new Refusal(404, 'subscription_not_found', message, field);
}
