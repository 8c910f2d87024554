// A component that reports usage for 100 customers through the billing client. Each route runs one job, and checks it.
import { randomUUID } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import express from 'express';
import { didFromName } from '../../dist/identity/did.js';
import { creditGrants, credits, meterEvents, meters } from '../../dist/payment/index.js';
import { call } from '../../dist/sdk/component.js';

const CUSTOMERS = Array.from({ length: 100 }, (_, index) => didFromName(`customer-${index}`));
const BATCH_SIZE = 1000;
const MONTH_SECONDS = 30 * 86_400;

let meterId = '';
let sentCount = 0;

/** @param {number} [timestamp] */
function nextEvent(timestamp) {
  const payload = { customer_id: CUSTOMERS[sentCount++ % CUSTOMERS.length] ?? '', value: '1.5' };
  return { event_name: 'calls', identifier: randomUUID(), payload, timestamp };
}

/** @param {(index: number) => number | undefined} [timeOf] */
async function sendBatch(timeOf) {
  const { accepted } = await meterEvents.createBatch(
    Array.from({ length: BATCH_SIZE }, () => nextEvent(timeOf?.(sentCount))),
  );
  if (accepted !== BATCH_SIZE) throw new Error(`Only ${accepted} events of a batch were accepted.`);
}

async function untilSettled() {
  const giveUpAt = performance.now() + 60_000;
  while (Object.keys(await meterEvents.pendingAmount({})).length > 0) {
    if (performance.now() > giveUpAt) throw new Error('The events were not settled within a minute.');
    await sleep(2);
  }
}

async function checkCount() {
  const { count } = await meterEvents.list({ pageSize: 1 });
  if (count !== sentCount) throw new Error(`${sentCount} events were sent, and ${count} are stored.`);
}

/** @type {(inFlight: number, goesOn: () => boolean, send: () => Promise<unknown>) => Promise<number>} */
async function repeat(inFlight, goesOn, send) {
  let count = 0;
  const lanes = Array.from({ length: inFlight }, async () => {
    for (; goesOn(); count++) await send();
  });
  await Promise.all(lanes);
  return count;
}

/**
 * The clock stops once every event is settled.
 * @type {(load: Settings, send: () => Promise<unknown>) => Promise<number>}
 */
async function perSecond({ inFlight, seconds }, send) {
  const began = performance.now();
  const count = await repeat(inFlight, () => performance.now() < began + seconds * 1000, send);
  await untilSettled();
  return (count * 1000) / (performance.now() - began);
}

/** @type {(times: number, work: () => Promise<unknown>) => Promise<number>} */
async function medianMs(times, work) {
  const samples = [];
  while (samples.length < times) {
    const began = performance.now();
    await work();
    samples.push(performance.now() - began);
  }
  return samples.sort((a, b) => a - b)[times >> 1] ?? Number.NaN;
}

/** @typedef {{ inFlight: number, seconds: number, callee: string, count: number, total: number }} Settings */
/** @type {Record<string, (settings: Settings) => Promise<object>>} */
const jobs = {
  async prepare() {
    const { id, currency_id } = await meters.create({ name: 'Calls', event_name: 'calls', unit: 'call' });
    meterId = id;
    for (const customer_id of CUSTOMERS) {
      await creditGrants.create({ customer_id, currency_id, amount: '1000000000', category: 'paid' });
    }
    return {};
  },

  async single(load) {
    const rate = await perSecond(load, () => meterEvents.create(nextEvent()));
    await checkCount();
    return { 'calls/s': rate };
  },

  async nothing(load) {
    const send = () => call({ name: load.callee, method: 'POST', path: '/echo', data: { id: randomUUID() } });
    return { 'calls/s': await perSecond(load, send) };
  },

  async batches(load) {
    const rate = await perSecond(load, sendBatch);
    await checkCount();
    return { 'events/s': rate * BATCH_SIZE };
  },

  /** Goes on until `count` are stored, of a `total` that is spread evenly over the last 30 days. */
  async seed({ count, total }) {
    const start = Date.now() / 1000 - MONTH_SECONDS;
    const timeOf = (/** @type {number} */ index) => Math.floor(start + (index / total) * MONTH_SECONDS);
    await repeat(
      4,
      () => sentCount < count,
      () => sendBatch(timeOf),
    );
    await untilSettled();
    await checkCount();
    return {};
  },

  async timings() {
    const end = Math.floor(Date.now() / 1000);
    const month = { meter_id: meterId, start: end - MONTH_SECONDS, end };
    const customer_id = CUSTOMERS[0];
    const counted = (await meterEvents.stats(month)).list.reduce((sum, day) => sum + day.event_count, 0);
    if (counted < sentCount * 0.99) throw new Error(`The statistic counts ${counted} of ${sentCount} events.`);
    return {
      '30-day statistic, ms': await medianMs(101, () => meterEvents.stats(month)),
      "a customer's first page, ms": await medianMs(101, () => meterEvents.list({ customer_id })),
      'pendingAmount, ms': await medianMs(101, () => meterEvents.pendingAmount({ customer_id })),
      'settling one event at once, ms': await medianMs(101, () => credits.consume(nextEvent())),
      'storing and settling 1,000, ms': await medianMs(3, () => sendBatch().then(untilSettled)),
    };
  },
};

const app = express().use(express.json());
app.get('/', (_req, res) => res.end());
for (const [name, job] of Object.entries(jobs)) {
  app.post(`/${name}`, (req, res) => {
    job(req.body).then(
      (result) => res.json(result),
      (error) => res.status(500).send(error.message),
    );
  });
}
app.listen(Number(process.env.BLOCKLET_PORT), '127.0.0.1');
