import type { CreditTransactionExpanded, MeterEventExpanded, PaymentCurrency } from '../../payment/types/index.ts';
import { formatAmount } from '../amounts.ts';
import { isoTime } from '../present/stored.ts';
import type { Figure } from './csv.ts';
import type { Columns } from './send-csv.ts';

const SHARED: Columns<CreditTransactionExpanded | MeterEventExpanded> = {
  currency: ({ paymentCurrency }) => paymentCurrency.symbol,
  currency_id: ({ paymentCurrency }) => paymentCurrency.id,
  customer_id: ({ customer }) => customer.id,
  customer_did: ({ customer }) => customer.did,
  customer_name: ({ customer }) => customer.name,
  customer_email: ({ customer }) => customer.email,
  event_name: ({ meter }) => meter?.event_name,
  subscription_id: ({ subscription }) => subscription?.id,
};

/** The amounts of one customer and currency add up to the balance. */
export const LEDGER_COLUMNS: Columns<CreditTransactionExpanded> = {
  id: ({ id }) => id,
  time: ({ created_at }) => created_at,
  type: ({ type }) => type,
  amount: (entry) => figure(`${entry.type === 'grant' ? '' : '-'}${entry.credit_amount}`, entry),
  left_in_grant: (entry) => figure(entry.remaining_balance, entry),
  ...SHARED,
  grant_id: ({ credit_grant_id }) => credit_grant_id,
  grant_name: ({ creditGrant }) => creditGrant.name,
  grant_category: ({ creditGrant }) => creditGrant.category,
  event_id: ({ source }) => source,
};

export const EVENT_COLUMNS: Columns<MeterEventExpanded> = {
  id: ({ id }) => id,
  time: ({ timestamp }) => isoTime(timestamp * 1000),
  identifier: ({ identifier }) => identifier,
  status: ({ status }) => status,
  value: (event) => figure(event.payload.value, event),
  paid: (event) => figure(event.credit_consumed, event),
  unpaid: (event) => figure(event.credit_pending, event),
  ...SHARED,
  reported_at: ({ created_at }) => created_at,
  error: ({ last_error }) => last_error,
  metadata: ({ metadata }) => (Object.keys(metadata).length > 0 ? JSON.stringify(metadata) : ''),
};

function figure(smallestUnits: string, { paymentCurrency }: { paymentCurrency: PaymentCurrency }): Figure {
  return { figure: formatAmount(smallestUnits, paymentCurrency.decimal) };
}
