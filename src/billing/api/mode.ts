// Live or test mode, which only the query sets.
import type { Mode } from '../data/tables.ts';
import { invalid } from '../refusal.ts';

export function readMode(value: unknown): Mode {
  if (value === undefined || value === 'true') return 1;
  if (value === 'false') return 0;
  throw invalid('livemode', 'must be true or false, given once.');
}

/** Ignoring a body that names the other mode would bill real customers for a test. */
export function checkSameMode(body: unknown, mode: Mode): void {
  const named = (body as { livemode?: unknown } | null)?.livemode;
  const isLive = mode === 1;
  if (named == null || named === isLive || named === String(isLive)) return;
  const cure = 'Set the mode with environments.setTestMode(), or in the query.';
  throw invalid('livemode', `in the body differs from that of the call, which is ${isLive}. ${cure}`);
}
