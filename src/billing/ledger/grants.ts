import { insertRows } from '../../store/dialect.ts';
import { parseAmount } from '../amounts.ts';
import { EVENT_IS_QUEUED } from '../data/conditions.ts';
import { newId } from '../data/ids.ts';
import type { GrantRow, Milliseconds, Mode } from '../data/tables.ts';
import { invalid, Refusal } from '../refusal.ts';
import type { Session } from './books.ts';
import { ensureCustomer, lockCustomers, markDue } from './customers.ts';
import { Journal } from './journal.ts';
import { openAccount } from './open-accounts.ts';
import { settleIfDue } from './settlement.ts';
import { checkSubscription } from './subscriptions.ts';
import { checkSeconds } from './times.ts';
import type { Granted, GrantInput } from './types.ts';

const DEFAULT_PRIORITY = 50;

export async function createGrant(session: Session, input: GrantInput): Promise<Granted> {
  const { trx, now } = session;
  const currency = await findCurrency(session, input);
  const amount = parseAmount(input.amount, currency.decimal, 'amount');
  const customer = await ensureCustomer(trx, input.livemode, input.customer_id, now);
  await lockCustomers(trx, [customer.id]);
  const grant = newGrant({ ...input, customer_id: customer.id }, amount, now);

  const stored = await findByKey(session, grant);
  if (stored) return { grant: stored, customer, currency, replayed: true };
  if (!currency.active) throw invalid('currency_id', `names a currency that is not active: ${currency.id}.`);
  await checkTerms(session, grant);

  await insertRows(trx, 'credit_grants', [grant]);
  const journal = new Journal(session);
  const account = await openAccount(journal, customer.id);
  const opened = account.grants.find(({ id }) => id === grant.id) as GrantRow;
  journal.enter('grant', opened, amount);
  account.startGrants();
  await journal.save();
  await markDue(trx, [customer.id], now);
  return { grant: opened, customer, currency, replayed: false };
}

/** Usage that was reported before is paid first. Gives undefined if that takes another transaction. */
export async function endGrant(
  session: Session,
  livemode: Mode,
  id: string,
  status: 'expired' | 'voided',
): Promise<GrantRow | Refusal | undefined> {
  const { trx, now } = session;
  const query = trx.selectFrom('credit_grants').selectAll().where('id', '=', id).where('livemode', '=', livemode);
  const found = await query.executeTakeFirst();
  if (!found) throw new Refusal(404, 'grant_not_found', `id names no grant in this mode: ${JSON.stringify(id)}.`, 'id');
  await lockCustomers(trx, [found.customer_id]);
  if (!(await settleIfDue(session, found.customer_id))) return undefined;

  const journal = new Journal(session);
  const account = await openAccount(journal, found.customer_id);
  const grant = account.grants.find((each) => each.id === id);
  if (!grant) {
    const ended = await query.executeTakeFirstOrThrow();
    if (ended.status === status) return ended;
    return new Refusal(409, 'grant_ended', `The grant ${id} is ${ended.status} already, and holds no credit.`, 'id');
  }
  const waiting = await findQueuedEvent(session, grant);
  if (waiting) {
    const message = `The event ${waiting.id} waits for another attempt at settlement, and may draw on this grant. End it once that event is settled.`;
    return new Refusal(409, 'usage_unsettled', message, 'id');
  }
  account.end(grant, status);
  await journal.save();
  return { ...grant, updated_at: now };
}

function findQueuedEvent({ trx }: Session, { customer_id, currency_id }: GrantRow) {
  return trx
    .selectFrom('meter_events')
    .select('id')
    .where('customer_id', '=', customer_id)
    .where(EVENT_IS_QUEUED)
    .where('currency_id', '=', currency_id)
    .orderBy('seq')
    .limit(1)
    .executeTakeFirst();
}

async function findCurrency({ trx }: Session, { livemode, currency_id }: GrantInput) {
  const query = trx.selectFrom('currencies').selectAll().where('id', '=', currency_id).where('livemode', '=', livemode);
  const currency = await query.executeTakeFirst();
  if (currency) return currency;
  const message = `currency_id names no currency in this mode: ${JSON.stringify(currency_id)}. Use a meter's currency_id.`;
  throw new Refusal(404, 'currency_not_found', message, 'currency_id');
}

/** The times are not compared: a retry may have computed them anew. */
async function findByKey({ trx }: Session, grant: GrantRow): Promise<GrantRow | undefined> {
  if (grant.idempotency_key === null) return undefined;
  const stored = await trx
    .selectFrom('credit_grants')
    .selectAll()
    .where('livemode', '=', grant.livemode)
    .where('idempotency_key', '=', grant.idempotency_key)
    .executeTakeFirst();
  if (!stored) return undefined;
  const fields = ['customer_id', 'currency_id', 'amount', 'subscription_id'] as const;
  const differing = fields.find((field) => stored[field] !== grant[field]);
  if (!differing) return stored;
  const message = `idempotency_key was used for the grant ${stored.id}, which has another ${differing}. Give each grant its own key.`;
  throw new Refusal(409, 'idempotency_conflict', message, 'idempotency_key');
}

async function checkTerms({ trx, now }: Session, grant: GrantRow): Promise<void> {
  const { expires_at, effective_at, subscription_id: id, livemode, customer_id: customerId } = grant;
  if (expires_at !== null && expires_at * 1000 <= now) throw invalid('expires_at', `lies in the past: ${expires_at}.`);
  if (expires_at !== null && expires_at <= (effective_at ?? 0))
    throw invalid('expires_at', 'must be after effective_at.');
  if (id === null) return;
  const subscription = await trx.selectFrom('subscriptions').selectAll().where('id', '=', id).executeTakeFirst();
  const use = { id, field: 'subscription_id', livemode, customerId };
  checkSubscription(subscription, { ...use, allowed: ['active', 'paused'] }, now);
}

function newGrant(input: GrantInput, amount: bigint, now: Milliseconds): GrantRow {
  return {
    id: newId('grant'),
    livemode: input.livemode,
    customer_id: input.customer_id,
    currency_id: input.currency_id,
    subscription_id: input.subscription_id || null,
    idempotency_key: input.idempotency_key || null,
    name: input.name ?? null,
    category: input.category,
    priority: input.priority ?? DEFAULT_PRIORITY,
    status: 'pending',
    amount: String(amount),
    remaining_amount: String(amount),
    consumed_amount: '0',
    expired_amount: '0',
    // Callers write 0 for "now" and for "never".
    effective_at: input.effective_at ? checkSeconds(input.effective_at, 'effective_at') : null,
    expires_at: input.expires_at ? checkSeconds(input.expires_at, 'expires_at') : null,
    voided_at: null,
    applicability_config: input.applicability_config ?? null,
    metadata: input.metadata ?? null,
    created_by: input.created_by ?? null,
    created_at: now,
    updated_at: now,
  };
}
