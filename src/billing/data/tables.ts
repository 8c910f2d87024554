import type { Generated, Kysely, Selectable } from 'kysely';

/** A whole number of the smallest unit, in decimal digits. In SQL, add these only through store/dialect.ts. */
export type Amount = string;
export type Flag = 0 | 1;
/** 1 is live mode, and 0 test mode. */
export type Mode = Flag;
/** Since 1970. The times that callers give are in seconds, and those that billing takes in milliseconds. */
export type Seconds = number;
export type Milliseconds = number;
export type JsonText = string;

export type EventStatus = 'pending' | 'processed' | 'requires_action' | 'requires_capture' | 'failed';
export type GrantStatus = 'pending' | 'granted' | 'depleted' | 'expired' | 'voided';
export type SubscriptionStatus = 'active' | 'paused' | 'canceled';
export type EntryType = 'grant' | 'debit' | 'expiry' | 'void';

interface Stored {
  /** Grows with every row: the order of age. */
  seq: Generated<number>;
  id: string;
  livemode: Mode;
  created_at: Milliseconds;
}

interface Editable extends Stored {
  metadata: JsonText | null;
  updated_at: Milliseconds;
}

interface CurrencyTable extends Editable {
  name: string;
  symbol: string;
  /** Never changes: stored amounts depend on it. */
  decimal: number;
  type: 'standard' | 'credit';
  active: Flag;
  description: string | null;
  logo: string | null;
}

interface MeterTable extends Editable {
  name: string;
  /** Unique for its mode. */
  event_name: string;
  aggregation_method: 'sum' | 'count';
  unit: string;
  status: 'active' | 'inactive';
  currency_id: string;
  description: string | null;
  component_did: string | null;
  created_via: string;
}

/** Whatever changes a customer's money locks this row first. */
interface CustomerTable extends Editable {
  /** Unique for its mode, and without `did:abt:`. */
  did: string;
  name: string | null;
  email: string | null;
  phone: string | null;
  description: string | null;
  address: JsonText | null;
  /** When settlement next has work for this customer. */
  due_at: Milliseconds | null;
}

interface SubscriptionTable extends Editable {
  customer_id: string;
  currency_id: string | null;
  status: SubscriptionStatus;
  description: string | null;
  items: JsonText | null;
  current_period_start: Seconds;
  current_period_end: Seconds | null;
  cancel_at_period_end: Flag;
  /** Settlement cancels it at this time. */
  cancel_at: Seconds | null;
  canceled_at: Seconds | null;
}

interface GrantTable extends Editable {
  customer_id: string;
  currency_id: string;
  /** If set, it pays only for events that name this subscription. */
  subscription_id: string | null;
  idempotency_key: string | null;
  name: string | null;
  category: 'paid' | 'promotional';
  priority: number;
  status: GrantStatus;
  /** Always the sum of the next three. */
  amount: Amount;
  remaining_amount: Amount;
  consumed_amount: Amount;
  /** What was left when it expired or was voided. */
  expired_amount: Amount;
  effective_at: Seconds | null;
  expires_at: Seconds | null;
  voided_at: Seconds | null;
  applicability_config: JsonText | null;
  created_by: string | null;
}

interface EventTable extends Editable {
  /** Unique for its mode. */
  identifier: string;
  /** The `Idempotency-Key` of the call that stored it. */
  request_key: string | null;
  meter_id: string;
  customer_id: string;
  currency_id: string;
  subscription_id: string | null;
  timestamp: Seconds;
  /** Always the sum of the next two. */
  value: Amount;
  credit_consumed: Amount;
  credit_pending: Amount;
  status: EventStatus;
  /** 1 if `consume` stored it, paid in full. */
  prepaid: Flag;
  /** The attempts to settle it that hit an error. */
  attempt_count: number;
  next_attempt: Milliseconds | null;
  last_error: string | null;
  processed_at: Milliseconds | null;
  source_data: JsonText | null;
  created_via: string;
  created_by: string | null;
}

/** The ledger. The database refuses to change or delete a row. */
interface EntryTable extends Stored {
  type: EntryType;
  customer_id: string;
  currency_id: string;
  grant_id: string;
  /** Above zero. A `grant` adds it to the balance, and the other types take it away. */
  amount: Amount;
  /** What the grant held afterwards. */
  remaining_balance: Amount;
  /** Set for a debit, as is `meter_id`. */
  event_id: string | null;
  meter_id: string | null;
  subscription_id: string | null;
}

/** Running totals of the events of one customer, meter and subscription. Lists take their counts from here. */
export interface TotalRow {
  customer_id: string;
  meter_id: string;
  /** Empty for events that name none. */
  subscription_id: string;
  livemode: Mode;
  currency_id: string;
  event_count: number;
  debit_count: number;
  reported: Amount;
  /** The part of `reported` that is not paid, whatever the events' status. */
  pending: Amount;
  /** The part of `pending` that waits for credit. */
  owed: Amount;
}

/** The usage of a meter in `span` seconds from `start`. */
export interface RollupRow {
  meter_id: string;
  span: number;
  start: Seconds;
  /** Empty for all customers together. */
  customer_id: string;
  event_count: number;
  total_value: Amount;
}

/** Which warnings a customer may still get before the next grant takes effect. */
export interface AlertRow {
  customer_id: string;
  currency_id: string;
  /** The balance that counts as low, until that has been announced. */
  low_mark: Amount | null;
  shortfall_announced: Flag;
}

export interface Tables {
  currencies: CurrencyTable;
  meters: MeterTable;
  customers: CustomerTable;
  subscriptions: SubscriptionTable;
  credit_grants: GrantTable;
  meter_events: EventTable;
  ledger_entries: EntryTable;
  usage_totals: TotalRow;
  usage_rollups: RollupRow;
  credit_alerts: AlertRow;
}

export type BillingDb = Kysely<Tables>;

export type CurrencyRow = Selectable<CurrencyTable>;
export type MeterRow = Selectable<MeterTable>;
export type CustomerRow = Selectable<CustomerTable>;
export type SubscriptionRow = Selectable<SubscriptionTable>;
export type GrantRow = Omit<Selectable<GrantTable>, 'seq'>;
export type EventRow = Omit<Selectable<EventTable>, 'seq'>;
export type EntryRow = Omit<Selectable<EntryTable>, 'seq'>;
