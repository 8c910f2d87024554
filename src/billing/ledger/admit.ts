// Decides which usage becomes an event.
import { isDid } from '../../identity/did.ts';
import { insertRows } from '../../store/dialect.ts';
import { parseAmount, powerOfTen } from '../amounts.ts';
import { newId } from '../data/ids.ts';
import type { CurrencyRow, EventRow, MeterRow, Milliseconds } from '../data/tables.ts';
import { Refusal } from '../refusal.ts';
import type { Session } from './books.ts';
import { bareReference, newCustomer, unknownCustomer } from './customers.ts';
import { inMode, type Lookups, lookUp } from './lookups.ts';
import { checkSubscription } from './subscriptions.ts';
import { timeOfUsage } from './times.ts';
import type { Recorded, UsageInput } from './types.ts';

/** Whether a call that reports the usage of a stored event again is a retry, and not a repeat. */
export type IsRetry = (stored: EventRow, input: UsageInput) => boolean;

/** Gives a result for each input of each call. Locks the customers and stores the new ones, but not the events. */
export async function admit(
  { trx, now }: Session,
  calls: UsageInput[][],
  isRetry: IsRetry,
): Promise<(Recorded | Refusal)[][]> {
  const admission = new Admission(await lookUp(trx, calls.flat()), now, isRetry);
  const results = calls.map((inputs) => admission.decideCall(inputs));
  await insertRows(trx, 'customers', admission.newCustomers);
  return results;
}

class Admission {
  readonly newCustomers: ReturnType<typeof newCustomer>[] = [];
  readonly #known: Lookups;
  readonly #now: Milliseconds;
  readonly #isRetry: IsRetry;

  constructor(known: Lookups, now: Milliseconds, isRetry: IsRetry) {
    this.#known = known;
    this.#now = now;
    this.#isRetry = isRetry;
  }

  decideCall(inputs: UsageInput[]): (Recorded | Refusal)[] {
    const answered = new Set<EventRow>();
    return inputs.map((input) => {
      try {
        const result = this.#decide(input);
        // The events of a batch share its key, which does not make one a retry of another.
        if (answered.has(result.event)) return duplicate(result.event);
        answered.add(result.event);
        return result;
      } catch (error) {
        if (error instanceof Refusal) return error;
        throw error;
      }
    });
  }

  #decide(input: UsageInput): Recorded {
    const { livemode, identifier } = input;
    const { meters, currencies, customerIds, events, subscriptions } = this.#known;
    const meter = meters.get(inMode(livemode, input.event_name));
    if (!meter) throw unknownMeter(input.event_name);
    const currency = currencies.get(meter.currency_id) as CurrencyRow;
    const value = String(chargeFor(input.value, meter, currency));
    const customerId = customerIds.get(inMode(livemode, bareReference(input.customer_id)));
    const subscriptionId = input.subscription_id || null;

    const stored = events.get(inMode(livemode, identifier));
    if (stored) {
      const isSameUsage =
        stored.meter_id === meter.id &&
        stored.customer_id === customerId &&
        stored.subscription_id === subscriptionId &&
        stored.value === value;
      if (isSameUsage && this.#isRetry(stored, input)) return { event: stored, meter, currency, replayed: true };
      throw duplicate(stored);
    }

    if (meter.status !== 'active') throw inactiveMeter(meter);
    const timestamp = timeOfUsage(input.timestamp, this.#now);
    if (!customerId && !isDid(input.customer_id)) throw unknownCustomer(input.customer_id, 'payload.customer_id');
    if (subscriptionId) {
      const use = { id: subscriptionId, field: 'payload.subscription_id', livemode, customerId };
      checkSubscription(subscriptions.get(subscriptionId), { ...use, allowed: ['active'] }, this.#now);
    }

    const event: EventRow = {
      id: newId('event'),
      livemode,
      identifier,
      request_key: input.request_key || null,
      meter_id: meter.id,
      customer_id: customerId ?? this.#addCustomer(input),
      currency_id: currency.id,
      subscription_id: subscriptionId,
      timestamp,
      value,
      credit_consumed: '0',
      credit_pending: value,
      status: 'pending',
      prepaid: 0,
      attempt_count: 0,
      next_attempt: null,
      last_error: null,
      processed_at: null,
      metadata: input.metadata ?? null,
      source_data: input.source_data ?? null,
      created_via: input.created_via ?? 'api',
      created_by: input.created_by ?? null,
      created_at: this.#now,
      updated_at: this.#now,
    };
    events.set(inMode(livemode, identifier), event);
    return { event, meter, currency, replayed: false };
  }

  #addCustomer({ livemode, customer_id }: UsageInput): string {
    const customer = newCustomer(livemode, bareReference(customer_id), this.#now);
    this.newCustomers.push(customer);
    this.#known.customerIds.set(inMode(livemode, customer.did), customer.id);
    return customer.id;
  }
}

function chargeFor(value: unknown, meter: MeterRow, { decimal }: CurrencyRow): bigint {
  if (meter.aggregation_method === 'sum') return parseAmount(value, decimal, 'payload.value');
  if (value != null) parseAmount(value, decimal, 'payload.value');
  return powerOfTen(decimal);
}

function unknownMeter(eventName: string): Refusal {
  const message = `event_name names no meter in this mode: ${JSON.stringify(eventName)}. Create the meter first.`;
  return new Refusal(404, 'meter_not_found', message, 'event_name');
}

function inactiveMeter(meter: MeterRow): Refusal {
  const message = `event_name names a meter that is inactive: ${JSON.stringify(meter.event_name)}. Activate it first.`;
  return new Refusal(400, 'meter_inactive', message, 'event_name');
}

function duplicate(stored: EventRow): Refusal {
  const message = `identifier ${JSON.stringify(stored.identifier)} is taken by the event ${stored.id}. Give each event its own.`;
  return new Refusal(409, 'duplicate_identifier', message, 'identifier');
}
