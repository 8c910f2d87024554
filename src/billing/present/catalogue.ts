import type { Customer, Meter, PaymentCurrency, Subscription } from '../../payment/types/index.ts';
import type { CurrencyRow, CustomerRow, MeterRow, SubscriptionRow } from '../data/tables.ts';
import { fromJson, presentStored } from './stored.ts';

export function presentCurrency(row: CurrencyRow): PaymentCurrency {
  return {
    ...presentStored(row),
    object: 'payment_currency',
    name: row.name,
    symbol: row.symbol,
    decimal: row.decimal,
    type: row.type,
    active: row.active === 1,
    description: row.description ?? '',
    ...(row.logo && { logo: row.logo }),
  };
}

export function presentMeter(row: MeterRow): Meter {
  return {
    ...presentStored(row),
    object: 'meter',
    name: row.name,
    event_name: row.event_name,
    aggregation_method: row.aggregation_method,
    unit: row.unit,
    status: row.status,
    currency_id: row.currency_id,
    description: row.description ?? '',
    created_via: row.created_via,
    ...(row.component_did && { component_did: row.component_did }),
  };
}

export function presentCustomer(row: CustomerRow): Customer {
  return {
    ...presentStored(row),
    object: 'customer',
    did: row.did,
    name: row.name ?? '',
    email: row.email ?? '',
    phone: row.phone ?? '',
    description: row.description ?? '',
    ...(row.address && { address: fromJson(row.address) }),
  };
}

export function presentSubscription(row: SubscriptionRow): Subscription {
  return {
    ...presentStored(row),
    object: 'subscription',
    customer_id: row.customer_id,
    currency_id: row.currency_id,
    status: row.status,
    description: row.description ?? '',
    current_period_start: row.current_period_start,
    current_period_end: row.current_period_end,
    cancel_at_period_end: row.cancel_at_period_end === 1,
    canceled_at: row.canceled_at,
    ...(row.cancel_at !== null && { cancel_at: row.cancel_at }),
    ...(row.items && { items: fromJson(row.items) }),
  };
}
