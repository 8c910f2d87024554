import { isAmong } from '../../store/dialect.ts';
import { inSnapshot } from '../../store/snapshot.ts';
import { GRANT_IS_OPEN } from '../data/conditions.ts';
import type { BillingDb, GrantRow, Milliseconds, TotalRow } from '../data/tables.ts';

export interface Balance {
  customer_id: string;
  currency_id: string;
  /** The size, the rest and the number of the grants that are in effect. */
  total: bigint;
  remaining: bigint;
  grantCount: number;
  /** Usage that is reported and not paid. */
  pending: bigint;
  /** What `consume` could take, after that usage. */
  available: bigint;
}

export interface BalanceQuery {
  /** Ids, not DIDs. */
  customerIds: string[];
  /** Counts only the grants and usage that concern events which name this subscription. */
  subscriptionId?: string;
  now?: Milliseconds;
}

type Credit = Pick<GrantRow, 'subscription_id' | 'remaining_amount'>;
type Unpaid = Pick<TotalRow, 'subscription_id' | 'pending'>;

/** One balance for each customer and currency that has a grant in effect or any usage. */
export async function readBalances(db: BillingDb, query: BalanceQuery): Promise<Balance[]> {
  const { customerIds, subscriptionId, now = Date.now() } = query;
  const { grants, totals } = await inSnapshot(db, async (trx) => ({
    grants: await openGrantsOf(trx, customerIds),
    totals: await totalsOf(trx, customerIds),
  }));

  const purses = new Map<string, { customer_id: string; currency_id: string; held: GrantRow[]; used: TotalRow[] }>();
  const purseOf = ({ customer_id, currency_id }: GrantRow | TotalRow) => {
    const key = `${customer_id} ${currency_id}`;
    const purse = purses.get(key) ?? { customer_id, currency_id, held: [], used: [] };
    purses.set(key, purse);
    return purse;
  };
  for (const grant of grants) if (isInEffect(grant, now)) purseOf(grant).held.push(grant);
  for (const total of totals) purseOf(total).used.push(total);

  return [...purses.values()].map(({ held, used, ...owner }) => {
    const counted = held.filter((grant) => !subscriptionId || mayPayFor(grant, subscriptionId));
    const unpaid = used.filter((total) => !subscriptionId || total.subscription_id === subscriptionId);
    return {
      ...owner,
      total: sum(counted.map((grant) => grant.amount)),
      remaining: sum(counted.map((grant) => grant.remaining_amount)),
      grantCount: counted.length,
      pending: sum(unpaid.map((total) => total.pending)),
      available: availableCredit(held, used, subscriptionId ?? null),
    };
  });
}

/** What is left for new usage in one currency once all earlier usage has taken its share. */
export function availableCredit(grants: Credit[], usage: Unpaid[], subscriptionId: string | null): bigint {
  const surplus = new Map<string, bigint>();
  const add = (tie: string | null, amount: bigint) => surplus.set(tie ?? '', (surplus.get(tie ?? '') ?? 0n) + amount);
  for (const grant of grants) add(grant.subscription_id, BigInt(grant.remaining_amount));
  for (const total of usage) add(total.subscription_id, -BigInt(total.pending));

  // What a subscription's own grants cannot pay falls on the untied ones.
  let untied = 0n;
  for (const [tie, amount] of surplus) if (tie === '' || amount < 0n) untied += amount;
  const tied = (subscriptionId && surplus.get(subscriptionId)) || 0n;
  return (untied > 0n ? untied : 0n) + (tied > 0n ? tied : 0n);
}

export function mayPayFor(grant: Pick<GrantRow, 'subscription_id'>, subscriptionId: string | null): boolean {
  return grant.subscription_id === null || grant.subscription_id === subscriptionId;
}

/** By the clock, and not by the status, which settlement changes a moment later. */
export function isInEffect(grant: GrantRow, now: Milliseconds): boolean {
  return hasStarted(grant, now) && !hasExpired(grant, now);
}

export function hasStarted(grant: GrantRow, now: Milliseconds): boolean {
  return grant.status === 'granted' || (grant.effective_at ?? 0) * 1000 <= now;
}

export function hasExpired(grant: GrantRow, now: Milliseconds): boolean {
  return grant.expires_at !== null && grant.expires_at * 1000 <= now;
}

/** Each customer's are in order of age. */
export function openGrantsOf(db: BillingDb, customerIds: string[]): Promise<GrantRow[]> {
  return db
    .selectFrom('credit_grants')
    .selectAll()
    .where(isAmong(db, 'customer_id', customerIds))
    .where(GRANT_IS_OPEN)
    .orderBy('customer_id')
    .orderBy('seq')
    .execute();
}

export function totalsOf(db: BillingDb, customerIds: string[]): Promise<TotalRow[]> {
  return db
    .selectFrom('usage_totals')
    .selectAll()
    .where(isAmong(db, 'customer_id', customerIds))
    .execute();
}

export function sum(amounts: string[]): bigint {
  return amounts.reduce((total, amount) => total + BigInt(amount), 0n);
}
