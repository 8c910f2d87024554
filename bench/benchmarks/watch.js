// Blockyard watching 100,000 files, beside itself watching 10,000. All lie in one folder, as uploads do.
// The sizes are the point, so --quick keeps them and makes fewer changes.
/** @import { Benchmark } from '../harness/types.js' */
import { execFile } from 'node:child_process';
import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { projectFile } from '../harness/processes.js';

const SCAN = 'first scan, ms';
const MEMORY = 'heap kept, MB';
const DELAY = 'one change, ms until reported';
const CPU = 'one change, µs of CPU';
const peer = '10,000 files';

/** @type {Benchmark} */
export default async function watch({ dir, quick }) {
  /** @param {number} count */
  function subject(count) {
    const folder = join(dir, String(count));
    mkdirSync(folder);
    for (let index = 0; index < count; index++)
      writeFileSync(join(folder, `${String(index).padStart(32, '0')}.png`), '');
    return async () => {
      const args = ['--expose-gc', projectFile('bench/programs/watch.js'), folder, quick ? '20' : '60'];
      const result = JSON.parse((await promisify(execFile)(process.execPath, args)).stdout);
      if (result.count !== count) throw new Error(`${result.count} of ${count} files were found.`);
      return { [SCAN]: result.scanMs, [MEMORY]: result.megabytes, [DELAY]: result.delayMs, [CPU]: result.cpuMs * 1000 };
    };
  }

  return {
    subjects: { blockyard: subject(100_000), [peer]: subject(10_000) },
    goals: [
      { metric: SCAN, peer, atMost: 12 },
      { metric: MEMORY, peer, atMost: 12 },
      // The same, within what two runs differ by.
      { metric: DELAY, peer, atMost: 1.1 },
      { metric: CPU, peer, atMost: 1.25 },
    ],
  };
}
