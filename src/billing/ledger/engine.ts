import { setImmediate as nextTurn } from 'node:timers/promises';
import type { BillingDb } from '../data/tables.ts';
import { Refusal } from '../refusal.ts';
import { Books } from './books.ts';
import { consume } from './consume.ts';
import { ensureCustomer } from './customers.ts';
import { createGrant, endGrant } from './grants.ts';
import { Intake } from './intake.ts';
import { relayTo } from './relay.ts';
import { retryFailed } from './retries.ts';
import { Settler } from './settler.ts';
import { changeSubscription } from './subscriptions.ts';
import type { Engine, EngineOptions } from './types.ts';
import { Workload } from './workload.ts';

export function createEngine(db: BillingDb, options: EngineOptions): Engine {
  const books = new Books(db, options);
  const intake = new Intake(books);
  const settler = new Settler(books, options);
  const workload = new Workload(options.maxWaiting);

  async function run<Result>(size: number, work: () => Promise<Result | Refusal>): Promise<Result> {
    const result = await workload.run(size, work);
    if (result instanceof Refusal) throw result;
    settler.wake();
    return result;
  }

  return {
    start() {
      settler.start();
      if (options.publish) books.outbox.relay(relayTo(options.publish, options.onError));
    },
    async close() {
      await workload.close();
      await settler.close();
      await books.outbox.close();
    },
    settle: () => settler.settleDue(),

    record: (inputs) => run(inputs.length, () => intake.record(inputs)),
    consume: (input) => run(1, () => books.write((session) => consume(session, input))),
    retryFailed: (livemode, ids) => run(1, () => retryFailed(books, livemode, ids)),

    grant: (input) => run(1, () => books.write((session) => createGrant(session, input))),
    endGrant: (livemode, id, status) =>
      run(1, async () => {
        for (; ; await nextTurn()) {
          const result = await books.write((session) => endGrant(session, livemode, id, status));
          if (result) return result;
        }
      }),

    ensureCustomer: (livemode, reference) => run(1, () => ensureCustomer(db, livemode, reference, books.clock())),
    changeSubscription: (livemode, id, decide) =>
      run(1, () => books.write((session) => changeSubscription(session, livemode, id, decide))),
  };
}
