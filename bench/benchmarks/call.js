// Signed calls between two Express components, 16 in flight, verified by session(). Both ends use the same SDK.
/** @import { Benchmark } from '../harness/types.js' */
import { startApp } from '../harness/app.js';
import { GUARDED } from '../harness/processes.js';
import { wrk } from '../harness/wrk.js';

const metric = 'calls/s';

/** @type {Benchmark} */
export default async function call(context) {
  const programs = { caller: 'calls.js', callee: 'calls.js' };
  const ours = await startApp(context, programs, GUARDED);
  const published = await startApp(context, programs, { ...GUARDED, SDK: 'published' });
  const calleeUrl = await ours.directUrlOf('callee');
  const load = { connections: 16, seconds: context.quick ? 1 : 3 };

  /** @param {string} url */
  const callsIn = (url) => async () => {
    const init = { method: 'POST', headers: { 'content-type': 'application/json' }, body: JSON.stringify(load) };
    const response = await fetch(`${url}/caller/load`, init);
    if (!response.ok) throw new Error(`A call failed: ${await response.text()}`);
    return { [metric]: Number(await response.text()) };
  };
  return {
    subjects: {
      blockyard: callsIn(ours.url),
      '@blocklet/sdk': callsIn(published.url),
      'bare Express': async () => ({ [metric]: await wrk(calleeUrl, { ...load, seconds: 1 }) }),
    },
    goals: [{ metric, peer: '@blocklet/sdk', atLeast: 8 }],
    floor: 'bare Express',
    warmUp: true,
  };
}
