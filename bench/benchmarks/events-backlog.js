// A subscriber is away while events pile up: 500,000 of them, beside 50,000. Each round starts a new host, and measures
// publishing on top of the backlog, then how fast the subscriber works all of it off, and the host's highest memory.
/** @import { Benchmark } from '../harness/types.js' */
import { pairOnBlockyard, perSecond } from '../harness/event-pair.js';
import { peakMegabytes } from '../harness/memory.js';

const PUBLISHED = 'published/s';
const DELIVERED = 'delivered/s';
const MEMORY = 'host at its peak, MB';
const peer = 'a tenth of the backlog';

/** @type {Benchmark} */
export default async function eventsBacklog(context) {
  const count = context.quick ? 5000 : 50_000;

  /** @param {number} backlog */
  const withBacklog = (backlog) => async () => {
    const pair = await pairOnBlockyard(context);
    await pair.subscribe();
    await pair.endToEnd({ count: 1, inFlight: 1 });
    await pair.unsubscribe();
    await pair.publish({ count: backlog, inFlight: 256 });

    /** @type {Record<string, number>} */
    const figures = {};
    figures[MEMORY] = await peakMegabytes(pair.pid, async () => {
      figures[PUBLISHED] = perSecond(count, await pair.publish({ count, inFlight: 64 }));
      const [span] = await Promise.all([pair.receive(backlog + count), pair.subscribe()]);
      figures[DELIVERED] = perSecond(backlog + count, span);
    });
    await pair.stop();
    return figures;
  };

  return {
    subjects: { blockyard: withBacklog(count * 10), [peer]: withBacklog(count) },
    goals: [
      { metric: PUBLISHED, peer, atLeast: 0.8 },
      { metric: DELIVERED, peer, atLeast: 0.8 },
      // Garbage collection alone moves the peak by a tenth. Holding the events would add 200 MB.
      { metric: MEMORY, peer, atMost: 1.2 },
    ],
  };
}
