import { isAmong } from '../../store/dialect.ts';
import { inSnapshot } from '../../store/snapshot.ts';
import type { BillingDb, Seconds } from '../data/tables.ts';
import { LIMITS } from '../limits.ts';
import { invalid } from '../refusal.ts';
import { ALL_CUSTOMERS, SPANS } from './rollups.ts';

const BUCKET_SECONDS = { minute: 60, hour: 3600, day: 86_400 } as const;

export interface StatsQuery {
  /** Ids, not an event name or a DID. A meter belongs to one mode. */
  meterId: string;
  customerId?: string;
  /** Both are included. */
  start: Seconds;
  end: Seconds;
  granularity: keyof typeof BUCKET_SECONDS;
}

export interface Bucket {
  /** The start of its minute, hour or day in UTC. */
  start: Seconds;
  eventCount: number;
  /** In the smallest unit. */
  total: bigint;
}

/** The buckets that hold usage, oldest first. The first and the last count only what lies in the range. */
export async function usageStats(db: BillingDb, query: StatsQuery): Promise<Bucket[]> {
  const { start, end, granularity } = query;
  const { value: maxBuckets, variable } = LIMITS.buckets;
  const size = BUCKET_SECONDS[granularity];
  if (end < start) throw invalid('end', 'lies before start.');
  const count = Math.floor(end / size) - Math.floor(start / size) + 1;
  if (count > maxBuckets) {
    const cure = `Shorten the range, choose a coarser granularity, or raise ${variable}.`;
    throw invalid('granularity', `"${granularity}" gives ${count} buckets, and the limit is ${maxBuckets}. ${cure}`);
  }

  const buckets = new Map<Seconds, Bucket>();
  await inSnapshot(db, async (trx) => {
    for (const [span, starts] of coverRange(Math.max(0, Math.ceil(start)), Math.floor(end) + 1, size)) {
      const rows = await trx
        .selectFrom('usage_rollups')
        .select(['start', 'event_count', 'total_value'])
        .where('meter_id', '=', query.meterId)
        .where('span', '=', span)
        .where(isAmong(trx, 'start', starts))
        .where('customer_id', '=', query.customerId ?? ALL_CUSTOMERS)
        .execute();
      for (const row of rows) {
        const bucketStart = row.start - (row.start % size);
        const bucket = buckets.get(bucketStart) ?? { start: bucketStart, eventCount: 0, total: 0n };
        bucket.eventCount += row.event_count;
        bucket.total += BigInt(row.total_value);
        buckets.set(bucketStart, bucket);
      }
    }
  });
  return [...buckets.values()].sort((a, b) => a.start - b.start);
}

/** The fewest rollups of at most `longest` seconds that fill the range exactly: their starts, by span. */
function coverRange(from: Seconds, until: Seconds, longest: number): Map<number, Seconds[]> {
  const cover = new Map<number, Seconds[]>();
  for (let time = from; time < until; ) {
    const span = SPANS.find((each) => each <= longest && time % each === 0 && time + each <= until) ?? 1;
    if (!cover.get(span)?.push(time)) cover.set(span, [time]);
    time += span;
  }
  return cover;
}
