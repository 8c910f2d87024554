// The host loads this too, so that a bad value stops its start and not only billing's. So it imports nothing of billing.
import { readLimit } from '../protocol/limit.ts';

export const LIMITS = {
  batch: readLimit('BLOCKYARD_BILLING_MAX_BATCH', 1000),
  pageSize: readLimit('BLOCKYARD_BILLING_MAX_PAGE_SIZE', 100),
  buckets: readLimit('BLOCKYARD_BILLING_MAX_BUCKETS', 10_000),
  waiting: readLimit('BLOCKYARD_BILLING_MAX_WAITING', 20_000),
  // A credit event holds the metadata of a grant, a customer and a currency. At these defaults it fits on the bus whole.
  metadataBytes: readLimit('BLOCKYARD_BILLING_MAX_METADATA_BYTES', 32 * 1024),
  metadataDepth: readLimit('BLOCKYARD_BILLING_MAX_METADATA_DEPTH', 32),
  secondsAhead: readLimit('BLOCKYARD_BILLING_MAX_SECONDS_AHEAD', 5 * 60, { min: 0 }),
  // A balance is low at this share of what it was after the last grant.
  lowBalancePercent: readLimit('BLOCKYARD_BILLING_LOW_BALANCE_PERCENT', 10, { max: 99 }),
};
