// From the first publish to the last event's handling in another process: through a host of a cluster, and through a bare
// JetStream client. Each has a NATS server of its own, waits for the stream's acknowledgement of every event, and
// acknowledges every delivery.
/** @import { Benchmark } from '../harness/types.js' */
import { randomUUID } from 'node:crypto';
import { pairOnBlockyard, pairOnNats } from '../harness/event-pair.js';
import { startNats } from '../harness/nats.js';
import { startPostgres } from '../harness/postgres.js';

const RATE = 'events/s, 64 in flight';
const BUSY_RATE = 'events/s, 512 in flight';
const MEDIAN = 'idle delay, median ms';
const peer = 'bare JetStream client';

/** @type {Benchmark} */
export default async function eventsCluster(context) {
  const count = context.quick ? 10_000 : 50_000;

  /** @param {Awaited<ReturnType<typeof pairOnNats>>} pair */
  async function subjectOf(pair) {
    await pair.subscribe();
    return async () => ({
      [RATE]: (await pair.endToEnd({ count, inFlight: 64 })).rate,
      [BUSY_RATE]: (await pair.endToEnd({ count, inFlight: 512 })).rate,
      [MEDIAN]: (await pair.endToEnd({ count: count / 100, inFlight: 1, pauseMs: 5 })).median,
    });
  }

  const cluster = {
    BLOCKYARD_DATABASE_URL: await startPostgres(context),
    BLOCKYARD_NATS_URL: (await startNats(context)).url,
    BLOCKYARD_SECRET: randomUUID(),
  };
  return {
    subjects: {
      blockyard: await subjectOf(await pairOnBlockyard(context, cluster)),
      [peer]: await subjectOf(await pairOnNats(context)),
    },
    goals: [RATE, BUSY_RATE].map((metric) => ({ metric, peer, atLeast: 0.5 })),
    floor: peer,
    warmUp: true,
  };
}
