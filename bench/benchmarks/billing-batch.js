// Batches of 1,000 meter events, 4 in flight, until all are stored and settled, beside a loop that commits a row for each.
/** @import { Benchmark } from '../harness/types.js' */
import { randomUUID } from 'node:crypto';
import { join } from 'node:path';
import { connectDurably } from '../../dist/store/sqlite-connection.js';
import { startBillingApp } from '../harness/billing-app.js';

const metric = 'events/s';
const peer = 'a commit for each row';

/** @type {Benchmark} */
export default async function billingBatch(context) {
  const { run } = await startBillingApp(context);
  const seconds = context.quick ? 1 : 4;

  // As durable as billing's own store, but with no index, check or ledger.
  const database = connectDurably(join(context.dir, 'bare.db'));
  context.defer(() => database.close());
  database.exec('create table events (identifier text, value text, time integer)');
  const insert = database.prepare('insert into events values (?, ?, ?)');

  async function commitRows() {
    const began = performance.now();
    let count = 0;
    while (performance.now() < began + seconds * 1000) count += insert.run(randomUUID(), '1.5', Date.now()).changes;
    return { [metric]: (count * 1000) / (performance.now() - began) };
  }
  return {
    subjects: { blockyard: () => run('batches', { inFlight: 4, seconds }), [peer]: commitRows },
    goals: [{ metric, peer, atLeast: 1 }],
    floor: peer,
    warmUp: true,
  };
}
