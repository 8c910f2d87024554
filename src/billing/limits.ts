import { MAX_BUCKETS } from './statistics/usage-stats.ts';

export interface Limit {
  value: number;
  variable: string;
}

export const LIMITS = {
  batch: limit('BLOCKYARD_BILLING_MAX_BATCH', 1000),
  pageSize: limit('BLOCKYARD_BILLING_MAX_PAGE_SIZE', 100),
  buckets: limit('BLOCKYARD_BILLING_MAX_BUCKETS', MAX_BUCKETS),
};

function limit(variable: string, fallback: number): Limit {
  const text = process.env[variable];
  if (text && !/^[1-9]\d{0,8}$/.test(text))
    throw new Error(`${variable} must be a whole number above zero, not "${text}".`);
  return { variable, value: text ? Number(text) : fallback };
}
