// The rules of spending, with no I/O.
import type { AlertRow, GrantRow, Milliseconds, TotalRow } from '../data/tables.ts';
import { LIMITS } from '../limits.ts';
import { availableCredit, hasExpired, hasStarted, isInEffect, mayPayFor, sum } from './balances.ts';
import type { Journal } from './journal.ts';
import type { Charge } from './types.ts';

/** A locked customer's credit, for the length of one transaction. Every change goes into the journal. */
export class Account {
  readonly customerId: string;
  /** Those that were open when the transaction began, oldest first. */
  readonly grants: GrantRow[] = [];
  /** As they were when the transaction began. */
  readonly totals: TotalRow[] = [];
  readonly alerts: AlertRow[] = [];
  readonly #journal: Journal;
  readonly #now: Milliseconds;

  constructor(customerId: string, journal: Journal) {
    this.customerId = customerId;
    this.#journal = journal;
    this.#now = journal.session.now;
  }

  /** Puts the grants whose time has come into effect, which arms the warnings again. */
  startGrants(): void {
    for (const grant of this.grants) {
      if (grant.status !== 'pending' || !hasStarted(grant, this.#now)) continue;
      grant.status = 'granted';
      this.#journal.grants.add(grant);
      this.#journal.notices.push({ type: 'granted', grant: { ...grant } });
      const percent = BigInt(LIMITS.lowBalancePercent.value);
      const lowMark = (this.#balance(grant.currency_id) * percent) / 100n;
      this.#changeAlert(grant.currency_id, { low_mark: String(lowMark), shortfall_announced: 0 });
    }
  }

  /** Pays as much of an event as there is credit for. What is left waits for the next grant. */
  pay(event: Charge): void {
    const before = BigInt(event.credit_pending);
    const totals = this.#journal.totals.changeFor(event);
    let unpaid = before;
    for (const grant of this.grantsFor(event.currency_id, event.subscription_id)) {
      // A late settlement does not cost the customer credit that was good when the usage came in.
      if (hasExpired(grant, event.created_at)) continue;
      unpaid -= this.#debit(grant, unpaid, event);
      totals.debits += 1;
      if (unpaid === 0n) break;
    }
    totals.pending -= before - unpaid;
    totals.owed += unpaid - (event.status === 'requires_action' ? before : 0n);

    event.credit_consumed = String(BigInt(event.value) - unpaid);
    event.credit_pending = String(unpaid);
    event.status = unpaid === 0n ? 'processed' : 'requires_action';
    event.processed_at = unpaid === 0n ? this.#now : null;
    if (unpaid < before) this.#watchBalance(event.currency_id);
    if (unpaid > 0n) this.noteShortfall(event, unpaid);
  }

  /** In the order of use: a subscription's own first, then by priority, soonest expiry and age. */
  grantsFor(currencyId: string, subscriptionId: string | null): GrantRow[] {
    return this.grants
      .filter((grant) => grant.status === 'granted' && grant.currency_id === currencyId)
      .filter((grant) => mayPayFor(grant, subscriptionId))
      .sort(
        (a, b) =>
          Number(a.subscription_id === null) - Number(b.subscription_id === null) ||
          a.priority - b.priority ||
          (a.expires_at ?? Number.MAX_SAFE_INTEGER) - (b.expires_at ?? Number.MAX_SAFE_INTEGER),
      );
  }

  /** What new usage could take. Ask before paying anything, while the totals are true. */
  available(currencyId: string, subscriptionId: string | null): bigint {
    const totals = this.totals.filter((total) => total.currency_id === currencyId);
    const grants = this.grants.filter((grant) => grant.currency_id === currencyId && isInEffect(grant, this.#now));
    return availableCredit(grants, totals, subscriptionId);
  }

  noteShortfall(event: Charge, missing: bigint): void {
    if (this.#alert(event.currency_id)?.shortfall_announced) return;
    this.#changeAlert(event.currency_id, { shortfall_announced: 1 });
    const { customer_id, currency_id, subscription_id, meter_id } = event;
    this.#journal.notices.push({
      type: 'insufficient',
      customer_id,
      currency_id,
      subscription_id,
      meter_id,
      missing_amount: String(missing),
    });
  }

  /** Only once no event is queued, since one may still have a claim on them. */
  expireGrants(): void {
    for (const grant of this.grants) {
      if (grant.status === 'granted' && hasExpired(grant, this.#now)) this.end(grant, 'expired');
    }
  }

  end(grant: GrantRow, status: 'expired' | 'voided'): void {
    const rest = BigInt(grant.remaining_amount);
    grant.status = status;
    grant.expired_amount = String(rest);
    grant.remaining_amount = '0';
    if (status === 'voided') grant.voided_at = Math.floor(this.#now / 1000);
    this.#journal.enter(status === 'voided' ? 'void' : 'expiry', grant, rest);
    this.#watchBalance(grant.currency_id);
  }

  /** When a grant next starts or expires. */
  nextChange(): Milliseconds {
    return this.grants.reduce((soonest, { status, effective_at, expires_at }) => {
      const time = status === 'pending' ? effective_at : status === 'granted' ? expires_at : null;
      return time === null ? soonest : Math.min(soonest, time * 1000);
    }, Number.POSITIVE_INFINITY);
  }

  #debit(grant: GrantRow, wanted: bigint, event: Charge): bigint {
    const held = BigInt(grant.remaining_amount);
    const amount = held < wanted ? held : wanted;
    grant.remaining_amount = String(held - amount);
    grant.consumed_amount = String(BigInt(grant.consumed_amount) + amount);
    this.#journal.enter('debit', grant, amount, event);
    if (amount === held) {
      grant.status = 'depleted';
      this.#journal.notices.push({ type: 'depleted', grant });
    }
    return amount;
  }

  #watchBalance(currency_id: string): void {
    const lowMark = this.#alert(currency_id)?.low_mark;
    if (lowMark == null) return;
    const balance = this.#balance(currency_id);
    if (balance > BigInt(lowMark)) return;
    this.#changeAlert(currency_id, { low_mark: null });
    this.#journal.notices.push({
      type: 'low_balance',
      customer_id: this.customerId,
      currency_id,
      remaining_amount: String(balance),
      threshold: lowMark,
    });
  }

  #balance(currencyId: string): bigint {
    const held = this.grants.filter(
      (grant) => grant.status === 'granted' && grant.currency_id === currencyId && !hasExpired(grant, this.#now),
    );
    return sum(held.map((grant) => grant.remaining_amount));
  }

  #alert(currencyId: string): AlertRow | undefined {
    return this.alerts.find((alert) => alert.currency_id === currencyId);
  }

  #changeAlert(currency_id: string, change: Partial<AlertRow>): void {
    let alert = this.#alert(currency_id);
    if (!alert) {
      alert = { customer_id: this.customerId, currency_id, low_mark: null, shortfall_announced: 0 };
      this.alerts.push(alert);
    }
    this.#journal.alerts.add(Object.assign(alert, change));
  }
}
