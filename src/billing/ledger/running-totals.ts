import { upsertRows } from '../../store/dialect.ts';
import type { BillingDb } from '../data/tables.ts';
import type { Charge } from './types.ts';

interface Change {
  /** Any of those that it is about. */
  event: Charge;
  events: number;
  debits: number;
  reported: bigint;
  pending: bigint;
  owed: bigint;
}

/** What one transaction adds to `usage_totals`. */
export class RunningTotals {
  readonly #changes = new Map<string, Change>();

  addEvent(event: Charge): void {
    const change = this.changeFor(event);
    const value = BigInt(event.value);
    change.events += 1;
    change.reported += value;
    change.pending += value;
  }

  changeFor(event: Charge): Change {
    const key = event.customer_id + event.meter_id + (event.subscription_id ?? '');
    let change = this.#changes.get(key);
    if (!change) {
      change = { event, events: 0, debits: 0, reported: 0n, pending: 0n, owed: 0n };
      this.#changes.set(key, change);
    }
    return change;
  }

  save(trx: BillingDb): Promise<void> {
    const rows = [...this.#changes.values()].map(({ event, ...change }) => ({
      customer_id: event.customer_id,
      meter_id: event.meter_id,
      subscription_id: event.subscription_id ?? '',
      livemode: event.livemode,
      currency_id: event.currency_id,
      event_count: change.events,
      debit_count: change.debits,
      reported: String(change.reported),
      pending: String(change.pending),
      owed: String(change.owed),
    }));
    return upsertRows(trx, 'usage_totals', rows, {
      key: ['customer_id', 'meter_id', 'subscription_id'],
      add: ['event_count', 'debit_count'],
      addExactly: ['reported', 'pending', 'owed'],
    });
  }
}
