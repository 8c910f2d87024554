// Publishes and subscribes as it is told to: through Blockyard's SDK or, given NATS_URL, through a bare JetStream client.
import { randomUUID } from 'node:crypto';
import { createServer } from 'node:http';
import { json } from 'node:stream/consumers';
import { setTimeout as sleep } from 'node:timers/promises';

/** @typedef {{ n: number, sentAt: number, note: string }} Order */
/** @typedef {{ id?: string, data: { object: Order } }} Input */

const TYPE = 'order.placed';
const NOTE = 'x'.repeat(100);
const KEPT_DELAYS = 10_000;

/** In milliseconds, on a clock that all processes share. */
const now = () => Number(process.hrtime.bigint()) / 1e6;

let sentCount = 0;
let handledCount = 0;
let reportedCount = 0;
let handledAt = 0;
let fault = '';
/** @type {number[]} */
const delays = [];

/** @param {{ data: { object: Order } }} event */
function handle({ data: { object } }) {
  if (object.n !== ++handledCount) fault ||= `Event ${object.n} came in place of ${handledCount}.`;
  handledAt = now();
  if (delays.length < KEPT_DELAYS) delays.push(handledAt - object.sentAt);
}

async function blockyard() {
  const { publish, subscribe, unsubscribe } = await import('../../dist/sdk/service/eventbus.js');
  return {
    publish: (/** @type {Input} */ input) => publish(TYPE, input),
    subscribe: () => subscribe(handle),
    unsubscribe: () => unsubscribe(handle),
  };
}

/**
 * The same job: the same event, a file stream, de-duplication by id, and a durable consumer that acknowledges each.
 * @param {string} servers
 */
async function jetStream(servers) {
  const { connect } = await import('@nats-io/transport-node');
  const { jetstream, jetstreamManager } = await import('@nats-io/jetstream');
  const { createEvent } = await import('../../dist/protocol/event.js');
  const connection = await connect({ servers });
  const [client, manager] = [jetstream(connection), await jetstreamManager(connection)];
  await manager.streams.add({ name: 'events', subjects: [TYPE], storage: 'file' });
  const source = randomUUID();
  return {
    publish(/** @type {Input} */ input) {
      const event = createEvent(TYPE, source, input);
      return client.publish(TYPE, JSON.stringify(event), { msgID: event.id });
    },
    async subscribe() {
      await manager.consumers.add('events', { durable_name: 'subscriber', ack_policy: 'explicit' });
      const consumer = await client.consumers.get('events', 'subscriber');
      await consumer.consume({
        max_messages: 256,
        callback(message) {
          handle(message.json());
          message.ack();
        },
      });
    },
  };
}

const bus = await (process.env.NATS_URL ? jetStream(process.env.NATS_URL) : blockyard());

/** @type {Record<string, (input: import('../harness/event-pair.js').Load) => unknown>} */
const actions = {
  ...bus,
  async publish({ count, inFlight, pauseMs, hasRandomIds }) {
    const [began, last] = [now(), sentCount + count];
    const keepPublishing = async () => {
      while (sentCount < last) {
        const object = { n: ++sentCount, sentAt: now(), note: NOTE };
        await bus.publish({ id: hasRandomIds ? randomUUID() : undefined, data: { object } });
        if (pauseMs) await sleep(pauseMs);
      }
    };
    await Promise.all(Array.from({ length: inFlight }, keepPublishing));
    return { began, ended: now() };
  },
  async receive({ count }) {
    const began = now();
    reportedCount += count;
    while (handledCount < reportedCount && !fault) await sleep(20);
    if (fault) throw new Error(fault);
    const sorted = delays.splice(0).sort((a, b) => a - b);
    const [median, p99] = [0.5, 0.99].map((share) => sorted[Math.floor(sorted.length * share)]);
    return { began, ended: handledAt, median, p99 };
  },
};

createServer(async (request, response) => {
  try {
    const action = actions[request.url?.slice(1) ?? ''];
    response.end(JSON.stringify((await action?.(/** @type {never} */ (await json(request)))) ?? {}));
  } catch (error) {
    response.writeHead(500).end(String(error));
  }
}).listen(Number(process.env.BLOCKLET_PORT), '127.0.0.1');
