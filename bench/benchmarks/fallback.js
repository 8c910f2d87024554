// One page with page data and __blocklet__.js inlined, asked straight from a hosted Express component.
// Each SDK runs as it comes, which is without a cache, and then with its cache on and every request a hit.
/** @import { Benchmark } from '../harness/types.js' */
import { setTimeout as sleep } from 'node:timers/promises';
import { startApp } from '../harness/app.js';
import { GUARDED } from '../harness/processes.js';
import { wrk } from '../harness/wrk.js';

const PLAIN = 'pages/s';
const CACHED = 'cached pages/s';

/**
 * The published SDK fetches the script in the background, so its first pages lack it.
 * @param {string} url
 */
async function completePage(url) {
  for (let attempt = 0; attempt < 100; attempt++) {
    const html = await (await fetch(url)).text();
    if (html.includes('<title>Page /') && html.includes('window.blocklet =')) return html;
    await sleep(200);
  }
  throw new Error(`${url} lacks its title or __blocklet__.js`);
}

/** @type {Benchmark} */
export default async function fallback(context) {
  const load = { connections: 32, seconds: context.quick ? 1 : 3 };

  /** @param {Record<string, string>} env */
  async function serve(env) {
    const app = await startApp(context, { web: 'fallback.js' }, { ...GUARDED, ...env });
    return app.directUrlOf('web');
  }

  /** @param {string} SDK */
  async function subject(SDK) {
    const cached = `${await serve({ SDK, FALLBACK_CACHE_ENABLED: 'true' })}/posts/7`;
    const origin = await serve({ SDK });
    const plain = `${origin}/posts/7`;
    const html = await completePage(plain);
    await completePage(cached);
    if ((await fetch(cached, { method: 'HEAD' })).headers.get('x-cache') !== 'HIT') throw new Error('No cache is on');
    return {
      origin,
      html,
      measure: async () => ({ [PLAIN]: await wrk(plain, load), [CACHED]: await wrk(cached, load) }),
    };
  }

  const ours = await subject('ours');
  const published = await subject('published');
  const fixed = `${ours.origin}/fixed`;
  await fetch(fixed, { method: 'PUT', body: ours.html });
  async function bare() {
    const rate = await wrk(fixed, load);
    return { [PLAIN]: rate, [CACHED]: rate };
  }

  return {
    subjects: { blockyard: ours.measure, 'published SDK': published.measure, 'bare Express': bare },
    goals: [PLAIN, CACHED].map((metric) => ({ metric, peer: 'published SDK', atLeast: 2 })),
    floor: 'bare Express',
    warmUp: true,
  };
}
