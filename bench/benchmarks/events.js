// From the first publish to the last event's handling in another process, with 64 publishes in flight; then one event at
// a time. Blockyard and the SQLite loop flush to disk before they confirm. JetStream confirms first and flushes on a timer.
/** @import { Benchmark } from '../harness/types.js' */
import { join } from 'node:path';
import { createEvent } from '../../dist/protocol/event.js';
import { connectDurably } from '../../dist/store/sqlite-connection.js';
import { pairOnBlockyard, pairOnNats, perSecond } from '../harness/event-pair.js';

const RATE = 'events/s';
/** The worst case for the index by which repeats are found. */
const RANDOM_RATE = 'events/s, given random ids';
const MEDIAN = 'idle delay, median ms';
const P99 = 'idle delay, p99 ms';
const LOOP = 'SQLite, a commit for each';

/** @type {Benchmark} */
export default async function events(context) {
  const { quick } = context;

  /** @param {Awaited<ReturnType<typeof pairOnNats>>} pair */
  async function subjectOf(pair) {
    await pair.subscribe();
    return async () => {
      const { rate } = await pair.endToEnd({ count: quick ? 20_000 : 60_000, inFlight: 64 });
      const random = await pair.endToEnd({ count: quick ? 5000 : 20_000, inFlight: 64, hasRandomIds: true });
      const { median, p99 } = await pair.endToEnd({ count: quick ? 100 : 500, inFlight: 1, pauseMs: 5 });
      return { [RATE]: rate, [RANDOM_RATE]: random.rate, [MEDIAN]: median, [P99]: p99 };
    };
  }

  // In WAL mode with synchronous=FULL, as the log is.
  const database = connectDurably(join(context.dir, 'loop.db'));
  context.defer(() => database.close());
  const insert = database.exec('CREATE TABLE events (json TEXT)').prepare('INSERT INTO events VALUES (?)');
  async function commitEach() {
    const text = JSON.stringify(createEvent('order.placed', 'source', { data: { object: { note: 'x'.repeat(100) } } }));
    const [count, began] = [quick ? 1000 : 8000, performance.now()];
    for (let done = 0; done < count; done++) insert.run(text);
    const rate = perSecond(count, { began, ended: performance.now() });
    return { [RATE]: rate, [RANDOM_RATE]: rate };
  }

  return {
    subjects: {
      blockyard: await subjectOf(await pairOnBlockyard(context)),
      [LOOP]: commitEach,
      'NATS JetStream': await subjectOf(await pairOnNats(context)),
    },
    goals: [RATE, RANDOM_RATE].map((metric) => ({ metric, peer: LOOP, atLeast: 1 })),
    floor: LOOP,
    warmUp: true,
  };
}
