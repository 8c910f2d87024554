import type { CreditTransaction, CreditTransactionType } from '../../payment/types/index.ts';
import type { EntryRow, EntryType, MeterRow } from '../data/tables.ts';
import { presentStored } from './stored.ts';

export const TRANSACTION_TYPES: Record<EntryType, CreditTransactionType> = {
  grant: 'grant',
  debit: 'usage',
  expiry: 'expiry',
  void: 'expiry',
};

export function presentTransaction(row: EntryRow, meter: MeterRow | undefined): CreditTransaction {
  return {
    ...presentStored(row),
    type: TRANSACTION_TYPES[row.type],
    customer_id: row.customer_id,
    currency_id: row.currency_id,
    credit_grant_id: row.grant_id,
    credit_amount: row.amount,
    quantity: row.type === 'debit' ? row.amount : '0',
    remaining_balance: row.remaining_balance,
    source: row.event_id,
    meter_id: row.meter_id,
    meter_event_name: meter?.event_name ?? null,
    meter_unit: meter?.unit ?? null,
    subscription_id: row.subscription_id,
  };
}
