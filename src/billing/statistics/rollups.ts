import { upsertRows } from '../../store/dialect.ts';
import type { BillingDb, EventRow, RollupRow } from '../data/tables.ts';

/** In seconds, longest first. Each divides the one before, so any range is a few whole rollups. */
export const SPANS = [86_400, 3600, 60, 1] as const;
export const ALL_CUSTOMERS = '';

type Usage = Pick<EventRow, 'meter_id' | 'customer_id' | 'timestamp' | 'value'>;
type Sum = Omit<RollupRow, 'total_value'> & { total_value: bigint };

/** Comes last in its transaction: every host adds to the rows for all customers, and holds them until it commits. */
export async function addToRollups(trx: BillingDb, events: Usage[]): Promise<void> {
  const seconds = new Map<string, Sum>();
  for (const { meter_id, customer_id, timestamp, value } of events) {
    add(seconds, { meter_id, span: 1, start: timestamp, customer_id, event_count: 1, total_value: BigInt(value) });
  }
  const sums = new Map<string, Sum>();
  for (const second of seconds.values()) {
    for (const span of SPANS) {
      const start = second.start - (second.start % span);
      add(sums, { ...second, span, start });
      add(sums, { ...second, span, start, customer_id: ALL_CUSTOMERS });
    }
  }
  const rows = [...sums.values()].map((sum) => ({ ...sum, total_value: String(sum.total_value) }));
  await upsertRows(trx, 'usage_rollups', rows, {
    key: ['meter_id', 'span', 'start', 'customer_id'],
    add: ['event_count'],
    addExactly: ['total_value'],
  });
}

function add(sums: Map<string, Sum>, part: Sum): void {
  const key = `${part.meter_id} ${part.span} ${part.start} ${part.customer_id}`;
  const sum = sums.get(key);
  if (sum) {
    sum.event_count += part.event_count;
    sum.total_value += part.total_value;
  } else sums.set(key, part);
}
