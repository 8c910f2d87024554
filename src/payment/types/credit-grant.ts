import type { AmountInput, Metadata, PageQuery, SmallestUnits, Stored, UnixSeconds } from './basics.ts';
import type { PaymentCurrency } from './currency.ts';
import type { Customer } from './customer.ts';

/** A grant is `pending` until its `effective_at`. */
export type CreditGrantStatus = 'pending' | 'granted' | 'depleted' | 'expired' | 'voided';

export type CreditGrantCategory = 'paid' | 'promotional';

export interface ApplicabilityConfig {
  scope: { prices?: string[]; price_type?: 'metered' };
}

export interface CreditGrant extends Stored {
  object: 'credit_grant';
  customer_id: string;
  currency_id: string;
  subscription_id: string | null;
  amount: SmallestUnits;
  remaining_amount: SmallestUnits;
  category: CreditGrantCategory;
  priority: number;
  status: CreditGrantStatus;
  name: string;
  effective_at: UnixSeconds | null;
  expires_at: UnixSeconds | null;
  idempotency_key: string | null;
  applicability_config?: ApplicabilityConfig;
  metadata: Metadata;
}

export interface CreditGrantExpanded extends CreditGrant {
  customer: Customer;
  paymentCurrency: PaymentCurrency;
}

export interface CreditGrantInput {
  customer_id: string;
  currency_id: string;
  amount: AmountInput;
  category: CreditGrantCategory;
  name?: string;
  /** From 0 to 100, and 50 by default. The lowest is used first. */
  priority?: number;
  /** Left out or 0: now. */
  effective_at?: UnixSeconds;
  /** Left out or 0: never. */
  expires_at?: UnixSeconds;
  /** Ties the grant to one of the customer's subscriptions. */
  subscription_id?: string;
  /** A repeat with this key gives the first grant. A repeat that differs from it is refused. */
  idempotency_key?: string;
  applicability_config?: ApplicabilityConfig;
  metadata?: Metadata;
}

export interface CreditGrantUpdate {
  metadata?: Metadata;
  /** Ends the grant now. */
  expired?: boolean;
}

export interface CreditGrantQuery extends PageQuery {
  customer_id?: string;
  currency_id?: string;
  /** One status, or several with commas between. */
  status?: string;
  q?: string;
}

export interface CreditSummaryQuery {
  customer_id: string;
  subscription_id?: string;
}

export interface CurrencyCredit {
  paymentCurrency: PaymentCurrency;
  totalAmount: SmallestUnits;
  remainingAmount: SmallestUnits;
  grantCount: number;
}

/** A customer's usable grants, by currency id. */
export type CreditSummary = Record<string, CurrencyCredit>;

export interface AvailabilityQuery {
  customer_id: string;
  currency_id: string;
  pending_amount?: SmallestUnits;
}

export interface Availability {
  can_continue: boolean;
  reason?: string;
}

export interface CreditHoldersQuery {
  currency_id: string;
  page?: number;
  pageSize?: number;
}

export interface CreditHolders {
  holders: { customer_id: string; balance: SmallestUnits; grantCount: number }[];
  currency: PaymentCurrency;
  paging: { page: number; pageSize: number; total: number; totalPages: number };
}

export interface CreditGrantStatsQuery {
  currency_id: string;
  start_date: UnixSeconds;
  end_date: UnixSeconds;
  category?: CreditGrantCategory;
  granted_by?: string;
  /** In minutes. */
  timezone_offset?: number;
}

export interface CreditGrantTotals {
  currency_id: string;
  grant_count: number;
  total_granted: SmallestUnits;
  total_remaining: SmallestUnits;
  total_consumed: SmallestUnits;
}

export interface CreditGrantStats {
  stats: CreditGrantTotals & { currency: PaymentCurrency };
  daily_stats: (CreditGrantTotals & { date: string })[];
}
