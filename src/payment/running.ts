// Whether the billing component runs, and waiting until it does.
import { BILLING_DID } from '../protocol/billing.ts';
import { ComponentStatus } from '../protocol/registry.ts';
import { CallError } from '../sdk/calls/call-error.ts';
import { waitForComponentRunning } from '../sdk/calls/wait-for-running.ts';
import { logger } from '../sdk/logger.ts';
import { findComponent } from '../sdk/state/components.ts';
import { Events, events } from '../sdk/state/events.ts';

const DEFAULT_WAIT_MS = 30_000;
const POLL_MS = 100;
const NO_BILLING =
  'The app has no billing. Add { name: billing, mountPoint: /billing, source: { builtin: billing } } to the components in its blocklet.yml.';

export function isPaymentRunning(): boolean {
  return findComponent(BILLING_DID)?.status === ComponentStatus.running;
}

/**
 * Runs the callback once, as soon as billing runs. If it does not run yet, this resolves at once and the callback
 * follows, unless `wait` is set: then this waits up to 30 seconds, and for the callback too.
 */
export async function ensureStart(callback: () => unknown, wait = false): Promise<void> {
  if (!isPaymentRunning()) {
    if (!wait) return runAtStart(callback);
    await waitForBilling();
  }
  await callback();
}

export async function waitForBilling(milliseconds = DEFAULT_WAIT_MS): Promise<void> {
  try {
    await waitForComponentRunning(BILLING_DID, milliseconds, POLL_MS);
  } catch (cause) {
    if (!(cause instanceof CallError)) throw cause;
    const stopped = `Billing did not start within ${milliseconds} ms. See "blockyard status".`;
    throw new CallError(cause.code, cause.code === 'ERR_COMPONENT_NOT_FOUND' ? NO_BILLING : stopped, { cause });
  }
}

function runAtStart(callback: () => unknown): void {
  if (!findComponent(BILLING_DID)) logger.warn(`ensureStart is waiting. ${NO_BILLING}`);
  let hasRun = false;
  // The emitter logs a listener's failure, and may have queued two changes before the first one removes it.
  events.on(Events.componentStarted, function onStart(started) {
    if (hasRun || !started.some(({ did }) => did === BILLING_DID)) return undefined;
    hasRun = true;
    events.off(Events.componentStarted, onStart);
    return callback();
  });
}
