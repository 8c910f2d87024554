// A file of 16 MB under Express, far above what Blockyard keeps in memory.
/** @import { Benchmark } from '../harness/types.js' */
import { randomBytes } from 'node:crypto';
import { fileSubjects } from '../harness/file-servers.js';
import { wrk } from '../harness/wrk.js';

const MEGABYTES = 16;
const metric = 'MB/s';

/** @type {Benchmark} */
export default async function largeFile(context) {
  const load = { connections: 4, seconds: context.quick ? 1 : 3 };
  const subjects = await fileSubjects(
    context,
    { name: 'large.mp4', bytes: randomBytes(MEGABYTES * 1e6) },
    { blockyard: 'ours', 'express.static': 'static' },
    async (url) => ({ [metric]: MEGABYTES * (await wrk(url, load)) }),
  );
  return { subjects, goals: [{ metric, peer: 'express.static', atLeast: 1 }], warmUp: true };
}
