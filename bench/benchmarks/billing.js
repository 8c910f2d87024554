// Single meter events, 64 in flight, until all are stored and settled, beside a signed call that does nothing.
/** @import { Benchmark } from '../harness/types.js' */
import { startBillingApp } from '../harness/billing-app.js';

const peer = 'empty signed call';

/** @type {Benchmark} */
export default async function billing(context) {
  const { run } = await startBillingApp(context, { callee: 'calls.js' });
  const load = { inFlight: 64, seconds: context.quick ? 1 : 4 };
  return {
    subjects: {
      blockyard: () => run('single', load),
      [peer]: () => run('nothing', { ...load, callee: 'callee' }),
    },
    goals: [{ metric: 'calls/s', peer, atLeast: 0.5 }],
    floor: peer,
    warmUp: true,
  };
}
