import type { Metadata, Stored } from '../../payment/types/index.ts';
import type { JsonText, Milliseconds, Mode, Seconds } from '../data/tables.ts';

interface StoredRow {
  id: string;
  livemode: Mode;
  created_at: Milliseconds;
  updated_at?: Milliseconds;
  metadata?: JsonText | null;
}

/** The fields that every object has. */
export function presentStored(row: StoredRow): Stored & { metadata: Metadata } {
  const created = isoTime(row.created_at);
  const isChanged = row.updated_at !== undefined && row.updated_at !== row.created_at;
  return {
    id: row.id,
    livemode: row.livemode === 1,
    metadata: fromJson<Metadata>(row.metadata) ?? {},
    created_at: created,
    updated_at: isChanged ? isoTime(row.updated_at as Milliseconds) : created,
  };
}

export function isoTime(time: Milliseconds): string {
  return new Date(time).toISOString();
}

export function inSeconds(time: Milliseconds | null): Seconds | undefined {
  return time === null ? undefined : Math.floor(time / 1000);
}

export function fromJson<Value>(text: JsonText | null | undefined): Value | undefined {
  return text ? JSON.parse(text) : undefined;
}
