import type { BusEvent } from '../../protocol/event.ts';
import type {
  CurrencyRow,
  CustomerRow,
  EventRow,
  GrantRow,
  JsonText,
  MeterRow,
  Milliseconds,
  Mode,
  Seconds,
  SubscriptionRow,
} from '../data/tables.ts';
import type { Refusal } from '../refusal.ts';

/** The caller checks types and lengths, and that no text holds a NUL. The engine checks what the values mean. */
export interface UsageInput {
  livemode: Mode;
  event_name: string;
  identifier: string;
  /** An id, or a DID, which becomes a customer on first use. */
  customer_id: string;
  /** In human units. A `count` meter charges one unit for each event, and needs none. */
  value?: unknown;
  subscription_id?: string | null;
  timestamp?: Seconds | null;
  metadata?: JsonText | null;
  source_data?: JsonText | null;
  /** A repeated identifier with the same key is a retry, and gets the stored event. */
  request_key?: string | null;
  /** Default: `api`. */
  created_via?: string;
  created_by?: string | null;
}

/** What settlement needs of an event. */
export type Charge = Pick<
  EventRow,
  | 'id'
  | 'livemode'
  | 'customer_id'
  | 'meter_id'
  | 'currency_id'
  | 'subscription_id'
  | 'value'
  | 'credit_consumed'
  | 'credit_pending'
  | 'status'
  | 'next_attempt'
  | 'processed_at'
  | 'created_at'
>;

export interface Recorded {
  event: EventRow;
  meter: MeterRow;
  currency: CurrencyRow;
  /** An earlier call stored it. */
  replayed: boolean;
}

export interface Consumed extends Recorded {
  /** What a further `consume` could take. */
  available: bigint;
}

export interface GrantInput
  extends Partial<
    Pick<
      GrantRow,
      | 'subscription_id'
      | 'idempotency_key'
      | 'name'
      | 'priority'
      | 'effective_at'
      | 'expires_at'
      | 'applicability_config'
      | 'metadata'
      | 'created_by'
    >
  > {
  livemode: Mode;
  /** An id, or a DID, which becomes a customer on first use. */
  customer_id: string;
  currency_id: string;
  /** In human units. */
  amount: unknown;
  category: GrantRow['category'];
}

export interface Granted {
  grant: GrantRow;
  customer: CustomerRow;
  currency: CurrencyRow;
  /** An earlier call with this idempotency key stored it. */
  replayed: boolean;
}

export type SubscriptionChange = Partial<
  Pick<SubscriptionRow, 'status' | 'cancel_at' | 'cancel_at_period_end' | 'canceled_at' | 'metadata'>
>;

export interface EngineOptions {
  /** Hands credit events to the bus: the SDK's `publishAll`. Without it they stay in the outbox. */
  publish?(events: BusEvent[]): Promise<unknown>;
  /** Hears of errors in the background. The work is tried again. */
  onError(error: unknown, doing: string): void;
  /** How many events and other changes may wait for the database. Default: 20,000. */
  maxWaiting?: number;
  /** The waits before each new attempt at a settlement that hit an error. After the last, the event has failed. */
  retryDelaysMs?: readonly number[];
  /** Default: `Date.now`. */
  clock?(): Milliseconds;
}

/** All that changes money. A method rejects with a `Refusal` for what the caller can mend. */
export interface Engine {
  /** Starts settling in the background, and publishing credit events. */
  start(): void;
  /** Waits for the work under way. The store stays open. */
  close(): Promise<void>;
  /** Settles all that is due now. */
  settle(): Promise<void>;

  /** Resolves once the events are durable, with a result for each, in order. Rejects with 429 if too many wait. */
  record(inputs: UsageInput[]): Promise<(Recorded | Refusal)[]>;
  /** Stores an event and pays for it at once, or refuses with 402. The same usage under one identifier is paid once. */
  consume(input: UsageInput): Promise<Consumed>;
  /** Queues failed events again: those named, or all. Gives their number. */
  retryFailed(livemode: Mode, eventIds?: string[]): Promise<number>;

  grant(input: GrantInput): Promise<Granted>;
  /** Takes away what is left of a grant that is pending or granted. */
  endGrant(livemode: Mode, id: string, status: 'expired' | 'voided'): Promise<GrantRow>;

  /** @param reference An id, which must exist, or a DID. To look without creating, use `findCustomer`. */
  ensureCustomer(livemode: Mode, reference: string): Promise<CustomerRow>;
  /**
   * Changes a subscription under its customer's lock. While it is not active, new usage that names it is refused.
   * @param decide Sees the current row, and may throw a `Refusal`.
   */
  changeSubscription(
    livemode: Mode,
    id: string,
    decide: (current: SubscriptionRow) => SubscriptionChange,
  ): Promise<SubscriptionRow>;
}
