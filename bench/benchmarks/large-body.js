// How far a proxy's memory rises while 1 GB goes up, or comes down to a slow reader. Each transfer has a new proxy.
/** @import { Benchmark } from '../harness/types.js' */
import { once } from 'node:events';
import { request } from 'node:http';
import { Readable } from 'node:stream';
import { text } from 'node:stream/consumers';
import { pipeline } from 'node:stream/promises';
import { setTimeout as sleep } from 'node:timers/promises';
import { startApp } from '../harness/app.js';
import { peakMegabytes, residentMegabytes } from '../harness/memory.js';
import { startProgram } from '../harness/processes.js';

const MEGABYTE = Buffer.alloc(1e6, 'x');
const TIMEOUT_MS = 120_000;
const TRANSFERS = { 'growth on upload, MB': upload, 'growth on slow download, MB': downloadSlowly };

/** @type {Benchmark} */
export default async function largeBody(context) {
  const megabytes = context.quick ? 200 : 1000;
  const origin = await startProgram(context, 'origin.js');

  /** @param {() => ReturnType<typeof startProgram>} startProxy */
  const growthOf = (startProxy) => async () => {
    /** @type {Record<string, number>} */
    const growth = {};
    for (const [metric, transfer] of Object.entries(TRANSFERS)) {
      const { url, pid, stop } = await startProxy();
      const before = residentMegabytes(pid);
      const peak = await peakMegabytes(pid, async () => {
        const bytes = await transfer(`${url}/origin/body`, megabytes);
        if (bytes !== megabytes * MEGABYTE.length) throw new Error(`${bytes} bytes of ${megabytes} MB arrived.`);
      });
      growth[metric] = peak - before;
      await stop();
    }
    return growth;
  };

  return {
    subjects: {
      blockyard: growthOf(() => startApp(context, { origin: 'origin.js' })),
      'http-proxy-3': growthOf(() => startProgram(context, 'http-proxy.js', { TARGET: origin.url })),
    },
    goals: Object.keys(TRANSFERS).map((metric) => ({ metric, atMost: 50 })),
  };
}

/** @type {(url: string, megabytes: number) => Promise<number>} */
async function upload(url, megabytes) {
  const req = request(url, { method: 'PUT', agent: false, signal: AbortSignal.timeout(TIMEOUT_MS) });
  const body = Readable.from(Array(megabytes).fill(MEGABYTE));
  const [[response]] = await Promise.all([once(req, 'response'), pipeline(body, req)]);
  return Number(await text(response));
}

/** @type {(url: string, megabytes: number) => Promise<number>} */
async function downloadSlowly(url, megabytes) {
  const options = { headers: { 'x-megabytes': megabytes }, agent: false, signal: AbortSignal.timeout(TIMEOUT_MS) };
  const [response] = await once(request(url, options).end(), 'response');
  let bytes = 0;
  let nextPauseAt = 0;
  for await (const chunk of response) {
    bytes += chunk.length;
    if (bytes < nextPauseAt) continue;
    // The first pause is long enough for a proxy without back-pressure to take in most of the body.
    await sleep(nextPauseAt ? 10 : megabytes);
    nextPauseAt = bytes + 10 * MEGABYTE.length;
  }
  return bytes;
}
