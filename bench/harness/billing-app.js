/** @import { Context } from './types.js' */
import { BUILT_IN, startApp } from './app.js';

/**
 * Starts billing beside programs/billing.js, and gives the app, whose `run` runs one of that program's jobs.
 * @param {Context} context
 * @param {Record<string, string>} [others] further components
 * @param {Record<string, string>} [env] for the host
 */
export async function startBillingApp(context, others, env) {
  const app = await startApp(context, { billing: BUILT_IN, caller: 'billing.js', ...others }, env);

  /** @type {(job: string, settings?: object) => Promise<Record<string, number>>} */
  async function run(job, settings = {}) {
    const init = { method: 'POST', headers: { 'content-type': 'application/json' }, body: JSON.stringify(settings) };
    const response = await fetch(`${app.url}/caller/${job}`, init);
    const text = await response.text();
    if (!response.ok) throw new Error(`${job} failed: ${text}`);
    return JSON.parse(text);
  }
  await run('prepare');
  return { ...app, run };
}
