// As billing-batch, on a host of a cluster, beside a loop that commits a row for each event in the same PostgreSQL.
/** @import { Benchmark } from '../harness/types.js' */
import { randomUUID } from 'node:crypto';
import pg from 'pg';
import { startBillingApp } from '../harness/billing-app.js';
import { startNats } from '../harness/nats.js';
import { startPostgres } from '../harness/postgres.js';

const metric = 'events/s';
const peer = 'a commit for each row';

/** @type {Benchmark} */
export default async function billingCluster(context) {
  const databaseUrl = await startPostgres(context);
  const env = {
    BLOCKYARD_DATABASE_URL: databaseUrl,
    BLOCKYARD_NATS_URL: (await startNats(context)).url,
    BLOCKYARD_SECRET: randomUUID(),
  };
  const { run } = await startBillingApp(context, {}, env);
  const seconds = context.quick ? 1 : 4;

  // As durable as billing's own store, but with no index, check or ledger.
  const client = new pg.Client(databaseUrl);
  await client.connect();
  context.defer(() => client.end());
  await client.query('create table bare_events (identifier text, value numeric, time bigint)');
  const insert = { name: 'insert', text: 'insert into bare_events values ($1, $2, $3)' };

  async function commitRows() {
    const began = performance.now();
    let count = 0;
    while (performance.now() < began + seconds * 1000) {
      count += (await client.query(insert, [randomUUID(), '1.5', Date.now()])).rowCount ?? 0;
    }
    return { [metric]: (count * 1000) / (performance.now() - began) };
  }
  return {
    subjects: { blockyard: () => run('batches', { inFlight: 4, seconds }), [peer]: commitRows },
    goals: [{ metric, peer, atLeast: 1 }],
    floor: peer,
    warmUp: true,
  };
}
