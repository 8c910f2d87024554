// Billing's engine in a process that a test can kill. It answers the test's messages, and appends credit events to a file.
import { appendFileSync } from 'node:fs';
import { openSharedStore, openStore } from '../../../dist/billing/data/open-store.js';
import { createEngine } from '../../../dist/billing/ledger/engine.js';

const { name, location, busFile, time } = JSON.parse(process.argv[2]);
let now = time;
const engine = createEngine(await { openStore, openSharedStore }[name](location), {
  clock: () => now,
  publish: async (events) => appendFileSync(busFile, events.map((event) => `\n${JSON.stringify(event)}\n`).join('')),
  onError: (error) => process.send({ fault: String(error) }),
});
engine.start();

const refusalOf = (error) => ({ refused: error.status ?? String(error) });
const methods = {
  record: async (inputs) => (await engine.record(inputs)).map((each) => (each.event ? {} : refusalOf(each))),
  consume: (input) => engine.consume(input).then(() => ({})),
  grant: (input) => engine.grant(input).then(() => ({})),
  settle: () => engine.settle().then(() => ({})),
};
process.on('disconnect', () => process.exit());
process.on('message', async ({ id, method, input, time }) => {
  now = time;
  process.send({ id, result: await methods[method](input).catch(refusalOf) });
});
process.send({ ready: true });
