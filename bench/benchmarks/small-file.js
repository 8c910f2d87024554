// A script of 4 kB under Express. Bare Express sends the same bytes from a variable, with no validators.
/** @import { Benchmark } from '../harness/types.js' */
import { fileSubjects } from '../harness/file-servers.js';
import { wrk } from '../harness/wrk.js';

const metric = 'requests/s';

/** @type {Benchmark} */
export default async function smallFile(context) {
  const load = { connections: 32, seconds: context.quick ? 1 : 3 };
  const subjects = await fileSubjects(
    context,
    { name: 'small.js', bytes: Buffer.alloc(4096, 'void 0;\n') },
    { blockyard: 'ours', published: 'published', 'express.static': 'static', sirv: 'sirv', 'bare Express': 'bare' },
    async (url) => ({ [metric]: await wrk(url, load) }),
  );
  return {
    subjects,
    goals: [
      { metric, peer: 'published', atLeast: 2 },
      { metric, peer: 'express.static', atLeast: 1.5 },
      { metric, peer: 'sirv', atLeast: 1.5 },
    ],
    floor: 'bare Express',
    warmUp: true,
  };
}
