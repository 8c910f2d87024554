// The rules of billing for one customer, written as plainly as possible and sharing no code with the engine.
import type { Seconds } from '../../../src/billing/data/tables.ts';

export interface ModelGrant {
  key: string;
  amount: bigint;
  priority: number;
  start: Seconds;
  expiry: Seconds | null;
  subscription: string | null;
}

export class ModelAccount {
  readonly grants: (ModelGrant & { remaining: bigint; consumed: bigint; expired: bigint })[] = [];
  readonly usage: { identifier: string; value: bigint; unpaid: bigint; subscription: string | null }[] = [];

  grant(grant: ModelGrant) {
    this.grants.push({ ...grant, remaining: grant.amount, consumed: 0n, expired: 0n });
  }

  report(identifier: string, value: bigint, subscription: string | null = null) {
    this.usage.push({ identifier, value, unpaid: value, subscription });
  }

  end(key: string) {
    for (const grant of this.grants.filter((each) => each.key === key)) {
      grant.expired += grant.remaining;
      grant.remaining = 0n;
    }
  }

  available(now: Seconds, subscription: string | null = null) {
    return total(this.#usable(now, subscription).map((grant) => grant.remaining));
  }

  settle(now: Seconds) {
    for (const usage of this.usage) {
      for (const grant of this.#usable(now, usage.subscription)) {
        const excess = usage.unpaid - grant.remaining;
        const paid = excess > 0n ? grant.remaining : usage.unpaid;
        grant.remaining -= paid;
        grant.consumed += paid;
        usage.unpaid -= paid;
      }
    }
    for (const { key, expiry } of this.grants) if (expiry !== null && expiry <= now) this.end(key);
  }

  #usable(now: Seconds, subscription: string | null) {
    const started = this.grants.filter((grant) => grant.start <= now);
    started.sort((a, b) => (a.expiry ?? 1e12) - (b.expiry ?? 1e12)).sort((a, b) => a.priority - b.priority);
    const tiedTo = (id: string | null) => started.filter((grant) => grant.subscription === id);
    return subscription ? [...tiedTo(subscription), ...tiedTo(null)] : tiedTo(null);
  }
}

export function total(amounts: (bigint | string)[]) {
  return amounts.reduce<bigint>((sum, amount) => sum + BigInt(amount), 0n);
}
