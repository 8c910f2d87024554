// A publisher and a subscriber in processes of their own, both running programs/events.js.
/** @import { Context } from './types.js' */
import { startApp } from './app.js';
import { startNats } from './nats.js';
import { startProgram } from './processes.js';

/** @typedef {{ count: number, inFlight: number, pauseMs?: number, hasRandomIds?: boolean }} Load */

/**
 * @param {Context} context
 * @param {Record<string, string>} [env] for the host
 */
export async function pairOnBlockyard(context, env = {}) {
  const fields = { events: [{ type: 'order.placed', description: 'A benchmark event' }] };
  const app = await startApp(context, { publisher: 'events.js', subscriber: 'events.js' }, env, fields);
  return { ...app, ...pairAt(await app.directUrlOf('publisher'), await app.directUrlOf('subscriber')) };
}

/** @param {Context} context */
export async function pairOnNats(context) {
  const env = { NATS_URL: (await startNats(context)).url };
  const publisher = await startProgram(context, 'events.js', env);
  return pairAt(publisher.url, (await startProgram(context, 'events.js', env)).url);
}

/** @type {(url: string, body?: object) => Promise<Record<string, number>>} */
async function ask(url, body = {}) {
  const response = await fetch(url, { method: 'POST', body: JSON.stringify(body) });
  if (!response.ok) throw new Error(`${url} failed: ${await response.text()}`);
  return /** @type {Record<string, number>} */ (await response.json());
}

/**
 * @param {string} publisher
 * @param {string} subscriber
 */
function pairAt(publisher, subscriber) {
  /** @param {Load} load */
  const publish = (load) => ask(`${publisher}/publish`, load);
  /**
   * Resolves when the subscriber has handled this many more events, each once and in order.
   * @param {number} count
   */
  const receive = (count) => ask(`${subscriber}/receive`, { count });
  return {
    publish,
    receive,
    subscribe: () => ask(`${subscriber}/subscribe`),
    unsubscribe: () => ask(`${subscriber}/unsubscribe`),
    /** @param {Load} load */
    async endToEnd(load) {
      const { began } = await publish(load);
      const { ended, median, p99 } = await receive(load.count);
      return { rate: perSecond(load.count, { began, ended }), median: Number(median), p99: Number(p99) };
    },
  };
}

/** @type {(count: number, span: Record<string, number | undefined>) => number} */
export function perSecond(count, { began, ended }) {
  return (count * 1000) / (Number(ended) - Number(began));
}
