import { DEFAULT_LOW_BALANCE_PERCENT } from './ledger/books.ts';
import { MAX_WAITING } from './ledger/workload.ts';
import { MAX_BUCKETS } from './statistics/usage-stats.ts';

export interface Limit {
  value: number;
  variable: string;
}

export const LIMITS = {
  batch: limit('BLOCKYARD_BILLING_MAX_BATCH', 1000),
  pageSize: limit('BLOCKYARD_BILLING_MAX_PAGE_SIZE', 100),
  buckets: limit('BLOCKYARD_BILLING_MAX_BUCKETS', MAX_BUCKETS),
  waiting: limit('BLOCKYARD_BILLING_MAX_WAITING', MAX_WAITING),
  lowBalancePercent: limit('BLOCKYARD_BILLING_LOW_BALANCE_PERCENT', DEFAULT_LOW_BALANCE_PERCENT, 99),
};

function limit(variable: string, fallback: number, max?: number): Limit {
  const text = process.env[variable];
  if (text && (!/^[1-9]\d{0,8}$/.test(text) || (max && Number(text) > max))) {
    throw new Error(`${variable} must be a whole number ${max ? `from 1 to ${max}` : 'above zero'}, not "${text}".`);
  }
  return { variable, value: text ? Number(text) : fallback };
}
