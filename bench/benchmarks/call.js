// Signed calls between two Express components, 16 in flight, verified by session(). Both ends use the same SDK.
/** @import { Benchmark, Subject } from '../harness/types.js' */
import { startApp } from '../harness/app.js';
import { GUARDED } from '../harness/processes.js';

const metric = 'calls/s';
const floor = 'unsigned node:http to Express';

/** @type {Benchmark} */
export default async function call(context) {
  const programs = { caller: 'calls.js', callee: 'calls.js' };
  const ours = await startApp(context, programs, GUARDED);
  const published = await startApp(context, programs, { ...GUARDED, SDK: 'published' });
  const calleeUrl = await ours.directUrlOf('callee');
  const load = { connections: 16, seconds: context.quick ? 1 : 3 };

  /** @type {(url: string, unsignedUrl?: string) => Subject} */
  const callsIn = (url, unsignedUrl) => async () => {
    const body = JSON.stringify({ ...load, unsignedUrl });
    const init = { method: 'POST', headers: { 'content-type': 'application/json' }, body };
    const response = await fetch(`${url}/caller/load`, init);
    if (!response.ok) throw new Error(`A call failed: ${await response.text()}`);
    return { [metric]: Number(await response.text()) };
  };
  return {
    subjects: {
      blockyard: callsIn(ours.url),
      '@blocklet/sdk': callsIn(published.url),
      [floor]: callsIn(ours.url, `${calleeUrl}/unsigned`),
    },
    goals: [{ metric, peer: '@blocklet/sdk', atLeast: 8 }],
    floor,
    warmUp: true,
  };
}
