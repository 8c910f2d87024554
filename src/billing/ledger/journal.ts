import { insertRows, updateRows, upsertRows } from '../../store/dialect.ts';
import { newId } from '../data/ids.ts';
import type { AlertRow, EntryRow, EntryType, GrantRow } from '../data/tables.ts';
import type { Session } from './books.ts';
import { announce, type Notice } from './credit-events.ts';
import { RunningTotals } from './running-totals.ts';
import type { Charge } from './types.ts';

/** All that one transaction changes in customers' accounts, gathered so that each table takes one statement. */
export class Journal {
  readonly session: Session;
  readonly totals = new RunningTotals();
  readonly events: Charge[] = [];
  readonly grants = new Set<GrantRow>();
  readonly alerts = new Set<AlertRow>();
  readonly notices: Notice[] = [];
  readonly #entries: EntryRow[] = [];

  constructor(session: Session) {
    this.session = session;
  }

  /** @param grant As it is after the change. */
  enter(type: EntryType, grant: GrantRow, amount: bigint, event?: Charge): void {
    this.grants.add(grant);
    this.#entries.push({
      id: newId('entry'),
      livemode: grant.livemode,
      type,
      customer_id: grant.customer_id,
      currency_id: grant.currency_id,
      grant_id: grant.id,
      amount: String(amount),
      remaining_balance: grant.remaining_amount,
      event_id: event?.id ?? null,
      meter_id: event?.meter_id ?? null,
      subscription_id: (event ?? grant).subscription_id,
      created_at: this.session.now,
    });
  }

  async save(): Promise<void> {
    const { trx, now } = this.session;
    const grants = [...this.grants].map((grant) => ({
      id: grant.id,
      status: grant.status,
      remaining_amount: grant.remaining_amount,
      consumed_amount: grant.consumed_amount,
      expired_amount: grant.expired_amount,
      voided_at: grant.voided_at,
      updated_at: now,
    }));
    const events = this.events.map((event) => ({
      id: event.id,
      status: event.status,
      credit_consumed: event.credit_consumed,
      credit_pending: event.credit_pending,
      processed_at: event.processed_at,
      next_attempt: null,
      last_error: null,
      updated_at: now,
    }));
    await insertRows(trx, 'ledger_entries', this.#entries);
    await updateRows(trx, 'credit_grants', 'id', grants);
    await updateRows(trx, 'meter_events', 'id', events);
    await this.totals.save(trx);
    await upsertRows(trx, 'credit_alerts', [...this.alerts], {
      key: ['customer_id', 'currency_id'],
      replace: ['low_mark', 'shortfall_announced'],
    });
    await announce(this.session, this.notices);
  }
}
