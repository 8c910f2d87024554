import type {
  AmountInput,
  BillingErrorBody,
  HumanUnits,
  IsoTime,
  Metadata,
  PageQuery,
  SmallestUnits,
  Stored,
  UnixSeconds,
} from './basics.ts';
import type { PaymentCurrency } from './currency.ts';
import type { Customer } from './customer.ts';
import type { Meter } from './meter.ts';
import type { Subscription } from './subscription.ts';

/**
 * - `pending`: stored, and not yet settled.
 * - `processed`: paid in full.
 * - `requires_action`: credit ran out; the next grant pays what stands in `credit_pending`.
 * - `requires_capture`: settlement hit an error, and will be tried again.
 * - `failed`: the retries are used up; the owner can retry it.
 */
export type MeterEventStatus = 'pending' | 'processed' | 'requires_action' | 'requires_capture' | 'failed';

export type SourceData = Record<string, string> | Record<string, unknown>[];

export interface MeterEventInput {
  event_name: string;
  /** Unique in its mode, for good. */
  identifier: string;
  payload: { customer_id: string; value: AmountInput; subscription_id?: string };
  /** Now by default. */
  timestamp?: UnixSeconds;
  metadata?: Metadata;
  source_data?: SourceData;
}

export interface MeterEventPayload {
  customer_id: string;
  value: SmallestUnits;
  currency_id: string;
  decimal: number;
  unit: string;
  subscription_id?: string;
}

export interface MeterEvent extends Stored {
  event_name: string;
  identifier: string;
  payload: MeterEventPayload;
  timestamp: UnixSeconds;
  status: MeterEventStatus;
  processed: boolean;
  processed_at?: UnixSeconds;
  attempt_count: number;
  next_attempt?: UnixSeconds;
  /** Why the last attempt to settle it failed. */
  last_error?: string;
  credit_consumed: SmallestUnits;
  credit_pending: SmallestUnits;
  created_via: string;
  metadata: Metadata;
  source_data?: SourceData;
}

export interface MeterEventCreated extends MeterEvent {
  processing: { queued: boolean; message: string };
}

export interface MeterEventExpanded extends MeterEvent {
  customer: Customer;
  meter: Meter;
  paymentCurrency: PaymentCurrency;
  subscription: Subscription | null;
}

export interface MeterEventQuery extends PageQuery {
  event_name?: string;
  meter_id?: string;
  customer_id?: string;
  status?: MeterEventStatus;
  /** Inclusive, as `end` is. */
  start?: UnixSeconds;
  end?: UnixSeconds;
  q?: string;
}

/** The body of `POST /api/meter-events/batch`. */
export interface MeterEventBatchInput {
  events: MeterEventInput[];
}

/** `status` is what `create` would have answered for this event alone. */
export type MeterEventBatchResult =
  { ok: true; event: MeterEvent } | ({ ok: false; status: number } & BillingErrorBody);

export interface MeterEventBatch {
  accepted: number;
  refused: number;
  /** One for each event, in the order sent. */
  results: MeterEventBatchResult[];
}

/** The answer of `POST /api/meter-events/retry`. A retry of one event answers with that event. */
export interface MeterEventsRetried {
  retried: number;
}

export type Granularity = 'minute' | 'hour' | 'day';

export interface MeterEventStatsQuery {
  meter_id: string;
  start: UnixSeconds;
  end: UnixSeconds;
  customer_id?: string;
  /** `day` by default. Buckets are UTC. */
  granularity?: Granularity;
}

export interface MeterEventStat {
  /** The bucket's start, as `timestamp` is. */
  date: IsoTime;
  timestamp: IsoTime;
  event_count: number;
  total_value: HumanUnits;
}

export interface MeterEventStats {
  count: number;
  list: MeterEventStat[];
}

export interface PendingAmountQuery {
  customer_id?: string;
  subscription_id?: string;
  currency_id?: string;
}

/** Usage that is reported and not yet paid, by currency id. */
export type PendingAmounts = Record<string, SmallestUnits>;
