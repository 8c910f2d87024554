import { badOption, MAX_DELAY_MS } from './prepare.ts';
import type { RetryOptions } from './types.ts';

export interface RetryPlan {
  attempts: number;
  /** In milliseconds, after the failed attempt of this number; the first is 1. */
  delayAfter(attempt: number): number;
}

export function planRetries(options: RetryOptions): RetryPlan {
  const { retries = 3, factor = 2, minTimeout = 500, randomize = true } = options;
  const { maxTimeout = Math.max(5000, minTimeout) } = options;
  for (const [option, value] of Object.entries({ retries, factor, minTimeout, maxTimeout })) {
    if (typeof value !== 'number' || !(value >= 0)) throw badOption(option, 'a number, 0 or more');
  }
  return {
    attempts: Math.max(1, Math.floor(retries)),
    delayAfter(attempt) {
      const delay = minTimeout * factor ** (attempt - 1) * (randomize ? 1 + Math.random() : 1);
      return Math.min(delay || 0, maxTimeout, MAX_DELAY_MS);
    },
  };
}
