// The first start of an app of three Express components, beside the same three started at once with no host.
/** @import { Benchmark } from '../harness/types.js' */
import { setTimeout as sleep } from 'node:timers/promises';
import { startApp } from '../harness/app.js';
import { residentMegabytes } from '../harness/memory.js';
import { startProgram } from '../harness/processes.js';

const TIME = 'ms until healthy';
const MEMORY = 'idle host, MB';
const PROGRAMS = { first: 'calls.js', second: 'calls.js', third: 'calls.js' };

/** @type {Benchmark} */
export default async function start(context) {
  async function hosted() {
    const app = await startApp(context, PROGRAMS);
    await sleep(context.quick ? 500 : 3000);
    const megabytes = residentMegabytes(app.pid);
    await app.stop();
    return { [TIME]: app.startMs, [MEMORY]: megabytes };
  }

  async function alone() {
    const began = performance.now();
    const servers = await Promise.all(Object.values(PROGRAMS).map((program) => startProgram(context, program)));
    const milliseconds = performance.now() - began;
    await Promise.all(servers.map((server) => server.stop()));
    return { [TIME]: milliseconds };
  }

  return {
    subjects: { blockyard: hosted, 'components alone': alone },
    goals: [
      { metric: TIME, peer: 'components alone', atMost: 1.5, plus: 500 },
      { metric: MEMORY, atMost: 100 },
    ],
    floor: 'components alone',
    warmUp: true,
  };
}
