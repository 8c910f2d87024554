// One step of settlement, within one transaction.
import { isAmong, updateRows } from '../../store/dialect.ts';
import { EVENT_IS_OWED, EVENT_IS_QUEUED } from '../data/conditions.ts';
import type { BillingDb, Milliseconds } from '../data/tables.ts';
import type { Account } from './account.ts';
import type { Session } from './books.ts';
import { Journal } from './journal.ts';
import { openAccounts } from './open-accounts.ts';
import { cancelDueSubscriptions } from './subscriptions.ts';
import type { Charge } from './types.ts';

export const EVENTS_PER_STEP = 2000;

const NEVER = Number.POSITIVE_INFINITY;
/** Work can be due at a time that lies ahead: another host's clock set it, or this one has waited for the lock. */
const CLOCK_MARGIN_MS = 60_000;

/**
 * Brings locked customers up to date: starts grants, pays debt and then queued events, and expires grants.
 * @param limit On the events of each kind, for all customers together. Those whom it does not reach stay due.
 * @returns The customers who had their turn and have more to settle.
 */
export async function settleCustomers(session: Session, ids: string[], limit = EVENTS_PER_STEP): Promise<string[]> {
  const { trx, now } = session;
  const journal = new Journal(session);
  const accounts = await openAccounts(journal, ids);
  const { queues, cutShort } = await readQueues(trx, ids, limit);
  const reached = cutShort ? [...queues.keys()] : ids;
  const dueTimes = new Map<string, Milliseconds>();

  let debtLimit = limit;
  for (const id of reached) {
    if (debtLimit === 0) break;
    const account = accounts.get(id) as Account;
    account.startGrants();
    const debts = await readPayableDebts(trx, account, debtLimit);
    payInOrder(journal, account, debts);
    debtLimit -= debts.length;

    const heldUntil = debtLimit === 0 ? now : payInOrder(journal, account, queues.get(id) ?? []);
    const resumeAt = heldUntil ?? (id === cutShort ? now : undefined);
    if (resumeAt === undefined) account.expireGrants();
    dueTimes.set(id, resumeAt ?? account.nextChange());
  }
  for (const { customer_id, cancel_at } of await cancelDueSubscriptions(session, [...dueTimes.keys()])) {
    dueTimes.set(customer_id, Math.min(dueTimes.get(customer_id) ?? NEVER, cancel_at * 1000));
  }

  await journal.save();
  const rows = [...dueTimes].map(([id, time]) => ({ id, due_at: time === NEVER ? null : time }));
  await updateRows(trx, 'customers', 'id', rows);
  return [...dueTimes].filter(([, time]) => time <= now).map(([id]) => id);
}

/** Lets a locked customer's earlier usage go first. Gives false if more of it is queued than one step settles. */
export async function settleIfDue(session: Session, id: string): Promise<boolean> {
  const soon = session.now + CLOCK_MARGIN_MS;
  const due = session.trx.selectFrom('customers').select('id').where('id', '=', id).where('due_at', '<=', soon);
  return !(await due.executeTakeFirst()) || (await settleCustomers(session, [id])).length === 0;
}

/** Stops at an event that waits for its next attempt, and gives the time of that. */
function payInOrder(journal: Journal, account: Account, events: Charge[]): Milliseconds | undefined {
  for (const event of events) {
    if (event.next_attempt !== null && event.next_attempt > journal.session.now) return event.next_attempt;
    account.pay(event);
    journal.events.push(event);
  }
  return undefined;
}

async function readQueues(trx: BillingDb, customerIds: string[], limit: number) {
  const events = await selectCharges(trx)
    .where(isAmong(trx, 'customer_id', customerIds))
    .where(EVENT_IS_QUEUED)
    .orderBy('customer_id')
    .orderBy('seq')
    .limit(limit)
    .execute();
  const queues = new Map<string, Charge[]>();
  for (const event of events) if (!queues.get(event.customer_id)?.push(event)) queues.set(event.customer_id, [event]);
  return { queues, cutShort: events[limit - 1]?.customer_id };
}

/** Asks only for debt that there is credit for, so a customer who owes much and has nothing costs no query. */
async function readPayableDebts(trx: BillingDb, account: Account, limit: number): Promise<Charge[]> {
  const payable = account.totals.flatMap(({ owed, currency_id, meter_id, subscription_id }) => {
    const grants = owed === '0' ? [] : account.grantsFor(currency_id, subscription_id || null);
    const until = grants.reduce((last, { expires_at }) => Math.max(last, (expires_at ?? NEVER) * 1000), 0);
    return until ? { meter_id, subscription_id, until: Math.min(until, Number.MAX_SAFE_INTEGER) } : [];
  });
  if (payable.length === 0) return [];
  return selectCharges(trx)
    .where('customer_id', '=', account.customerId)
    .where(EVENT_IS_OWED)
    .where((eb) =>
      eb.or(
        payable.map(({ meter_id, subscription_id, until }) =>
          eb.and([
            eb('meter_id', '=', meter_id),
            subscription_id ? eb('subscription_id', '=', subscription_id) : eb('subscription_id', 'is', null),
            eb('created_at', '<', until),
          ]),
        ),
      ),
    )
    .orderBy('seq')
    .limit(limit)
    .execute();
}

function selectCharges(trx: BillingDb) {
  return trx
    .selectFrom('meter_events')
    .select(['id', 'livemode', 'customer_id', 'meter_id', 'currency_id', 'subscription_id', 'created_at'])
    .select(['value', 'credit_consumed', 'credit_pending', 'status', 'next_attempt', 'processed_at']);
}
