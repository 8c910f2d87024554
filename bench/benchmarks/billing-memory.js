// Billing's resident size after a minute of single meter events, beside that after a quarter of the time, by when
// SQLite's page cache is full. Each round starts a new app.
/** @import { Benchmark } from '../harness/types.js' */
import { startBillingApp } from '../harness/billing-app.js';
import { peakMegabytes } from '../harness/memory.js';

const metric = 'billing at its peak, MB';
const peer = 'a quarter of the time';

/** @type {Benchmark} */
export default async function billingMemory(context) {
  const seconds = context.quick ? 4 : 60;

  /** @param {number} seconds */
  const after = (seconds) => async () => {
    const { run, statusOf, stop } = await startBillingApp(context);
    const peak = await peakMegabytes((await statusOf('billing')).pid, () => run('single', { inFlight: 64, seconds }));
    await stop();
    return { [metric]: peak };
  };
  return {
    subjects: { blockyard: after(seconds), [peer]: after(seconds / 4) },
    goals: [{ metric, peer, atMost: 1.1 }],
  };
}
