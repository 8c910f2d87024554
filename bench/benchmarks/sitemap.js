// A sitemap of 50,000 URLs beside the published SDK's, and our memory while a million are written without a pause.
/** @import { Benchmark } from '../harness/types.js' */
import { peakMegabytes, residentMegabytes } from '../harness/memory.js';
import { GUARDED, startProgram } from '../harness/processes.js';

const RATE = 'URLs/s';
const GROWTH = 'growth for a million, MB';
const COUNT = 50_000;

/**
 * @param {string} url
 * @param {number} expected how many addresses the answer must hold
 */
async function timeSitemap(url, expected) {
  const began = performance.now();
  const bytes = await (await fetch(url)).arrayBuffer();
  const seconds = (performance.now() - began) / 1000;
  const found = Buffer.from(bytes).toString().split('<loc>').length - 1;
  if (found !== expected) throw new Error(`${url} lists ${found} addresses, not ${expected}`);
  return seconds;
}

/** @type {Benchmark} */
export default async function sitemap(context) {
  const env = { BLOCKLET_APP_URL: 'https://site.test' };
  const ours = await startProgram(context, 'sitemap.js', env);
  const published = await startProgram(context, 'sitemap.js', { ...env, ...GUARDED, SDK: 'published' });
  /** @param {{ url: string }} server */
  const rate = async ({ url }) => ({ [RATE]: COUNT / (await timeSitemap(`${url}/sitemap.xml?count=${COUNT}`, COUNT)) });

  async function growth() {
    const { url, pid, stop } = await startProgram(context, 'sitemap.js', env);
    const before = residentMegabytes(pid);
    const peak = await peakMegabytes(pid, () => timeSitemap(`${url}/sitemap.xml?count=1000000`, 1e6 / COUNT));
    await stop();
    return { [GROWTH]: peak - before };
  }

  return {
    subjects: {
      blockyard: async () => ({ ...(await rate(ours)), ...(await growth()) }),
      'published SDK': () => rate(published),
    },
    goals: [{ metric: RATE, peer: 'published SDK', atLeast: 5 }],
    warmUp: true,
  };
}
