// Importing sdk/middlewares and sdk/component in a new process, beside the published SDK. Node's own start is left out.
/** @import { Benchmark } from '../harness/types.js' */
import { execFile } from 'node:child_process';
import { promisify } from 'node:util';
import { GUARDED, projectFile } from '../harness/processes.js';

const TIME = 'ms to import';
const MEMORY = 'added memory, MB';

/** @param {string} sdk */
async function importOnce(sdk) {
  const args = [projectFile('bench/programs/import.cjs'), sdk];
  const env = { ...process.env, ...GUARDED, NODE_ENV: 'production' };
  const { milliseconds, megabytes } = JSON.parse((await promisify(execFile)(process.execPath, args, { env })).stdout);
  return { [TIME]: milliseconds, [MEMORY]: megabytes };
}

/** @type {Benchmark} */
export default async function importing() {
  return {
    subjects: { blockyard: () => importOnce('ours'), 'published SDK': () => importOnce('published') },
    goals: [{ metric: TIME, peer: 'published SDK', atMost: 0.2 }],
    warmUp: true,
  };
}
