// 1 GB in one PATCH to a new server. Blockyard flushes data, record and folders before it answers. Bare @tus/server
// flushes nothing, so it is also measured with one flush of the data at the end.
/** @import { Benchmark } from '../harness/types.js' */
import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { rm, stat } from 'node:fs/promises';
import { request } from 'node:http';
import { basename, join } from 'node:path';
import { Readable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { peakMegabytes, residentMegabytes } from '../harness/memory.js';
import { startProgram } from '../harness/processes.js';

const MEGABYTE = randomBytes(1e6);
const TUS = { 'tus-resumable': '1.0.0' };
const SPEED = 'MB a second';
const GROWTH = 'growth, MB';

/** @type {Benchmark} */
export default async function uploadBenchmark(context) {
  const megabytes = context.quick ? 200 : 1000;
  const dir = join(context.dir, 'uploads');

  /** @param {string} subject */
  const measure = (subject) => async () => {
    const { url, pid, stop } = await startProgram(context, 'uploads.js', { SUBJECT: subject, UPLOADS: dir });
    // So that code which loads on first use does not count as growth.
    await upload(url, 1, dir);
    const before = residentMegabytes(pid);
    let seconds = 0;
    const peak = await peakMegabytes(pid, async () => {
      seconds = await upload(url, megabytes, dir);
    });
    await stop();
    await rm(dir, { recursive: true });
    return { [SPEED]: megabytes / seconds, [GROWTH]: peak - before };
  };

  return {
    subjects: {
      blockyard: measure('blockyard'),
      '@tus/server': measure('bare'),
      '@tus/server, flushed': measure('flushing'),
    },
    goals: [
      { metric: SPEED, peer: '@tus/server', atLeast: 0.9 },
      { metric: GROWTH, atMost: 50 },
    ],
    floor: '@tus/server',
  };
}

/**
 * Gives the seconds from the POST to the last answer.
 * @type {(origin: string, megabytes: number, dir: string) => Promise<number>}
 */
async function upload(origin, megabytes, dir) {
  const length = String(megabytes * MEGABYTE.length);
  const began = performance.now();
  const created = await fetch(`${origin}/uploads`, { method: 'POST', headers: { ...TUS, 'upload-length': length } });
  const url = new URL(String(created.headers.get('location')), origin);
  const headers = {
    ...TUS,
    'content-type': 'application/offset+octet-stream',
    'content-length': length,
    'upload-offset': 0,
  };
  const req = request(url, { method: 'PATCH', headers, agent: false });
  const body = Readable.from(Array(megabytes).fill(MEGABYTE));
  const [[response]] = await Promise.all([once(req, 'response'), pipeline(body, req)]);
  const seconds = (performance.now() - began) / 1000;
  response.resume();

  const { size } = await stat(join(dir, basename(url.pathname)));
  if (response.headers['upload-offset'] !== length || String(size) !== length) {
    throw new Error(`The answer was ${response.statusCode}, with ${size} of ${length} bytes stored.`);
  }
  return seconds;
}
