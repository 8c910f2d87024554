import type { Milliseconds, Seconds } from '../data/tables.ts';
import { LIMITS } from '../limits.ts';
import { invalid } from '../refusal.ts';

/** As seconds this is the year 5138, and as milliseconds 1973. */
const LOOKS_LIKE_MILLISECONDS = 1e11;

function toSeconds(time: Milliseconds): Seconds {
  return Math.floor(time / 1000);
}

/** Drops a fraction, as `Date.now() / 1000` has. */
export function checkSeconds(time: number, field: string): Seconds {
  if (!(time >= 0)) throw invalid(field, `must be a Unix time in seconds, and is ${time}.`);
  if (time >= LOOKS_LIKE_MILLISECONDS) throw invalid(field, `looks like milliseconds: ${time}. Give it in seconds.`);
  return Math.floor(time);
}

export function timeOfUsage(timestamp: number | null | undefined, now: Milliseconds): Seconds {
  const time = checkSeconds(timestamp ?? now / 1000, 'timestamp');
  const ahead = time - toSeconds(now);
  const { value, variable } = LIMITS.secondsAhead;
  if (ahead <= value) return time;
  throw invalid(
    'timestamp',
    `is ${ahead} seconds ahead, and the limit is ${value}. Check the clock, or raise ${variable}.`,
  );
}
