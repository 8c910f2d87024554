// Reads and settlements with a million events stored, beside the same with a tenth of them. All go through the client.
/** @import { Benchmark, Context } from '../harness/types.js' */
import { startBillingApp } from '../harness/billing-app.js';

const peer = 'a tenth of the events';
const SEEDED_PER_REQUEST = 50_000;
const METRICS = [
  '30-day statistic, ms',
  "a customer's first page, ms",
  'pendingAmount, ms',
  'settling one event at once, ms',
  'storing and settling 1,000, ms',
];

/** @type {Benchmark} */
export default async function billingScale(context) {
  const total = context.quick ? 20_000 : 1_000_000;
  return {
    subjects: { blockyard: await seeded(context, total), [peer]: await seeded(context, total / 10) },
    goals: METRICS.map((metric) => ({ metric, peer, atMost: 2 })),
    warmUp: true,
  };
}

/** @type {(context: Context, total: number) => Promise<() => Promise<Record<string, number>>>} */
async function seeded(context, total) {
  const { run } = await startBillingApp(context);
  for (let count = 0; count < total; ) {
    count = Math.min(count + SEEDED_PER_REQUEST, total);
    await run('seed', { count, total });
  }
  return () => run('timings');
}
