import type { SmallestUnits } from './basics.js';
import type { PaymentCurrency } from './currency.js';
import type { Customer } from './customer.js';
import type { MeterEvent } from './meter-event.js';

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
