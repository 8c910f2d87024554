import type { SmallestUnits } from './basics.ts';
import type { PaymentCurrency } from './currency.ts';
import type { Customer } from './customer.ts';
import type { MeterEvent } from './meter-event.ts';

export interface Balance {
  paymentCurrency: PaymentCurrency;
  /** What the usable grants hold. */
  remaining: SmallestUnits;
  /** Usage that is reported and not yet paid. */
  pending: SmallestUnits;
}

/** The answer of `GET /api/me`. `customer` is null for a user who has had neither credit nor usage. */
export interface OwnAccount {
  customer: Customer | null;
  balances: Balance[];
}

/** The answer of `POST /api/credits/consume`: the event, already `processed`. */
export interface Consumption extends MeterEvent {
  /** What the customer can still spend in this currency. */
  remaining_balance: SmallestUnits;
}

/** A customer as `customers.retrieve` and `customers.list` give it. */
export interface CustomerWithBalances extends Customer {
  balances: Balance[];
}
