import type { MeterEvent, MeterEventStat } from '../../payment/types/index.ts';
import { formatAmount } from '../amounts.ts';
import type { CurrencyRow, EventRow, MeterRow } from '../data/tables.ts';
import type { Bucket } from '../statistics/usage-stats.ts';
import { fromJson, inSeconds, isoTime, presentStored } from './stored.ts';

export function presentEvent(row: EventRow, meter: MeterRow, currency: CurrencyRow): MeterEvent {
  const { id, livemode, metadata, created_at, updated_at } = presentStored(row);
  return {
    id,
    event_name: meter.event_name,
    identifier: row.identifier,
    payload: {
      customer_id: row.customer_id,
      value: row.value,
      currency_id: row.currency_id,
      decimal: currency.decimal,
      unit: meter.unit,
      subscription_id: row.subscription_id ?? undefined,
    },
    timestamp: row.timestamp,
    status: row.status,
    processed: row.status === 'processed',
    processed_at: inSeconds(row.processed_at),
    attempt_count: row.attempt_count,
    next_attempt: inSeconds(row.next_attempt),
    last_error: row.last_error ?? undefined,
    credit_consumed: row.credit_consumed,
    credit_pending: row.credit_pending,
    created_via: row.created_via,
    source_data: fromJson(row.source_data),
    livemode,
    metadata,
    created_at,
    updated_at,
  };
}

export function presentBucket({ start, eventCount, total }: Bucket, currency: CurrencyRow): MeterEventStat {
  const date = isoTime(start * 1000);
  return { date, timestamp: date, event_count: eventCount, total_value: formatAmount(total, currency.decimal) };
}
