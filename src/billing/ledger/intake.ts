import { setImmediate as nextTurn } from 'node:timers/promises';
import { insertContestedRows } from '../../store/dialect.ts';
import { isStoreUnavailable } from '../../store/unavailable.ts';
import { preferIndexes } from '../data/prefer-indexes.ts';
import { Refusal } from '../refusal.ts';
import { addToRollups } from '../statistics/rollups.ts';
import { admit, type IsRetry } from './admit.ts';
import type { Books, Session } from './books.ts';
import { markDue } from './customers.ts';
import { RunningTotals } from './running-totals.ts';
import type { Recorded, UsageInput } from './types.ts';

const EVENTS_PER_COMMIT = 2000;

type Results = (Recorded | Refusal)[];

interface Call {
  inputs: UsageInput[];
  resolve(results: Results): void;
  reject(error: unknown): void;
}

/** Stores events. The calls that gather while one commit is under way share the next. */
export class Intake {
  readonly #books: Books;
  readonly #waiting: Call[] = [];
  #isStoring = false;

  constructor(books: Books) {
    this.#books = books;
  }

  record(inputs: UsageInput[]): Promise<Results> {
    return new Promise((resolve, reject) => {
      this.#waiting.push({ inputs, resolve, reject });
      if (!this.#isStoring) void this.#storeAll();
    });
  }

  async #storeAll(): Promise<void> {
    this.#isStoring = true;
    while (this.#waiting.length > 0) {
      await nextTurn();
      await this.#store(this.#takeGroup());
    }
    this.#isStoring = false;
  }

  #takeGroup(): Call[] {
    let size = 0;
    const overflow = this.#waiting.findIndex(({ inputs }) => {
      size += inputs.length;
      return size > EVENTS_PER_COMMIT;
    });
    return this.#waiting.splice(0, overflow === -1 ? this.#waiting.length : Math.max(overflow, 1));
  }

  async #store(group: Call[]): Promise<void> {
    try {
      const calls = group.map(({ inputs }) => inputs);
      const results = await this.#books.write((session) => storeEvents(session, calls));
      for (const [index, call] of group.entries()) call.resolve(results[index] as Results);
    } catch (error) {
      // The commit may have gone through, and then a second attempt would take the events for repeats.
      if (group.length === 1 || isStoreUnavailable(error)) for (const call of group) call.reject(error);
      else for (const call of group) await this.#store([call]);
    }
  }
}

const hasSameKey: IsRetry = (stored, input) => stored.request_key !== null && stored.request_key === input.request_key;

async function storeEvents(session: Session, calls: UsageInput[][]): Promise<Results[]> {
  const { trx, now } = session;
  await preferIndexes(trx);
  const results = await admit(session, calls, hasSameKey);
  const events = results.flat().flatMap((result) => (result instanceof Refusal || result.replayed ? [] : result.event));
  if (events.length === 0) return results;

  const totals = new RunningTotals();
  for (const event of events) totals.addEvent(event);
  await insertContestedRows(trx, 'meter_events', events, ['identifier', 'livemode']);
  await totals.save(trx);
  await markDue(trx, [...new Set(events.map((event) => event.customer_id))], now);
  await addToRollups(trx, events);
  return results;
}
