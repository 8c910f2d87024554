import type { Metadata, PageQuery, SmallestUnits, Stored, UnixSeconds } from './basics.ts';
import type { CreditGrant } from './credit-grant.ts';
import type { PaymentCurrency } from './currency.ts';
import type { Customer } from './customer.ts';
import type { Meter } from './meter.ts';
import type { Subscription } from './subscription.ts';

/** A `grant` adds credit; `usage` and `expiry` take it away. */
export type CreditTransactionType = 'grant' | 'usage' | 'expiry';

/** One entry of the ledger. It names one grant, so an event that spans grants has several. */
export interface CreditTransaction extends Stored {
  type: CreditTransactionType;
  customer_id: string;
  currency_id: string;
  credit_grant_id: string;
  /** Never negative: `type` gives the direction. */
  credit_amount: SmallestUnits;
  /** The usage that this entry paid for. */
  quantity: SmallestUnits;
  /** What the grant held afterwards. */
  remaining_balance: SmallestUnits;
  /** The meter event's id. Like the fields below, it is null unless the entry is for usage. */
  source: string | null;
  meter_id: string | null;
  meter_event_name: string | null;
  meter_unit: string | null;
  subscription_id: string | null;
  description?: string;
  metadata?: Metadata;
}

export interface CreditTransactionExpanded extends CreditTransaction {
  customer: Customer;
  creditGrant: CreditGrant;
  paymentCurrency: PaymentCurrency;
  meter: Meter | null;
  subscription: Subscription | null;
}

export interface CreditTransactionFilters {
  customer_id?: string;
  subscription_id?: string;
  currency_id?: string;
  meter_id?: string;
  start?: UnixSeconds;
  end?: UnixSeconds;
}

export interface CreditTransactionQuery extends CreditTransactionFilters, PageQuery {
  /** `usage` by default. */
  type?: CreditTransactionType | 'all';
  credit_grant_id?: string;
  source?: string;
  q?: string;
}

/** Totals of usage. */
export interface CreditTransactionSummary {
  total_quantity: SmallestUnits;
  total_credit_amount: SmallestUnits;
  transaction_count: number;
  filters: CreditTransactionFilters;
}
