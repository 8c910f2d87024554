import type { CreditGrant, CreditGrantExpanded } from '../../payment/types/index.ts';
import type { CurrencyRow, CustomerRow, GrantRow } from '../data/tables.ts';
import { presentCurrency, presentCustomer } from './catalogue.ts';
import { fromJson, presentStored } from './stored.ts';

export function presentGrant(row: GrantRow): CreditGrant {
  return {
    ...presentStored(row),
    object: 'credit_grant',
    customer_id: row.customer_id,
    currency_id: row.currency_id,
    subscription_id: row.subscription_id,
    amount: row.amount,
    remaining_amount: row.remaining_amount,
    category: row.category,
    priority: row.priority,
    status: row.status,
    name: row.name ?? '',
    effective_at: row.effective_at,
    expires_at: row.expires_at,
    idempotency_key: row.idempotency_key,
    applicability_config: fromJson(row.applicability_config),
    ...(row.voided_at !== null && { voided_at: row.voided_at }),
  };
}

export function presentExpandedGrant(row: GrantRow, customer: CustomerRow, currency: CurrencyRow): CreditGrantExpanded {
  return { ...presentGrant(row), customer: presentCustomer(customer), paymentCurrency: presentCurrency(currency) };
}
