import { setImmediate as nextTurn } from 'node:timers/promises';
import { isAmong, lockRows } from '../../store/dialect.ts';
import { isDiskFull } from '../../store/disk-full.ts';
import { isStoreUnavailable } from '../../store/unavailable.ts';
import { preferIndexes } from '../data/prefer-indexes.ts';
import type { BillingDb, Milliseconds } from '../data/tables.ts';
import type { Books } from './books.ts';
import { lockCustomers } from './customers.ts';
import { noteFailure, RETRY_DELAYS_MS } from './retries.ts';
import { EVENTS_PER_STEP, settleCustomers } from './settlement.ts';
import type { EngineOptions } from './types.ts';

const CUSTOMERS_PER_STEP = 500;
/** Lets the events of a busy moment share a settlement. */
const GATHER_MS = 25;
/** Finds what time has made due, and what another process has left. */
const POLL_MS = 500;

/** Every customer who was due at `start` gets one turn, so that a long queue holds up no other. */
interface Round {
  start: Milliseconds;
  unfinished: string[];
}

/** Settles in the background. What is due stands in the database alone, so any process can go on where one stopped. */
export class Settler {
  readonly #books: Books;
  readonly #options: EngineOptions;
  #state: 'new' | 'started' | 'closed' = 'new';
  #timer: NodeJS.Timeout | undefined;
  #isWoken = false;
  #outboxPolledAt = performance.now();
  #running: Promise<void> | undefined;

  constructor(books: Books, options: EngineOptions) {
    this.#books = books;
    this.#options = options;
  }

  start(): void {
    if (this.#state !== 'new') return;
    this.#state = 'started';
    this.#schedule(0);
  }

  wake(): void {
    if (this.#isWoken) return;
    this.#isWoken = true;
    if (!this.#running) this.#schedule(GATHER_MS);
  }

  async close(): Promise<void> {
    this.#state = 'closed';
    clearTimeout(this.#timer);
    await this.#running;
  }

  async settleDue(): Promise<void> {
    let round: Round;
    do {
      round = { start: this.#books.clock(), unfinished: [] };
      while (this.#state !== 'closed' && (await this.#anyDue(round))) {
        await this.#step(round);
        await nextTurn();
      }
    } while (round.unfinished.length > 0);
  }

  #schedule(delayMs: number): void {
    if (this.#state !== 'started') return;
    clearTimeout(this.#timer);
    this.#timer = setTimeout(() => {
      this.#running = this.#run();
    }, delayMs).unref();
  }

  async #run(): Promise<void> {
    if (performance.now() - this.#outboxPolledAt >= POLL_MS) {
      this.#outboxPolledAt = performance.now();
      this.#books.outbox.wake();
    }
    this.#isWoken = false;
    await this.settleDue().catch((error) => this.#options.onError(error, 'settling usage'));
    this.#running = undefined;
    this.#schedule(this.#isWoken ? GATHER_MS : POLL_MS);
  }

  /** Spares an idle store the write lock. */
  async #anyDue(round: Round): Promise<boolean> {
    return (await dueCustomers(this.#books.db, round).limit(1).executeTakeFirst()) !== undefined;
  }

  async #step(round: Round, only?: string[], limit = EVENTS_PER_STEP): Promise<void> {
    let ids: string[] = [];
    try {
      const unfinished = await this.#books.write(async (session) => {
        await preferIndexes(session.trx);
        ids = await lockDueCustomers(session.trx, round, only);
        return ids.length > 0 ? settleCustomers(session, ids, limit) : [];
      });
      round.unfinished.push(...unfinished);
    } catch (error) {
      await this.#narrowDown(round, ids, limit, error);
    }
  }

  /** Halves a step that failed, until the event at fault stands alone. */
  async #narrowDown(round: Round, ids: string[], limit: number, error: unknown): Promise<void> {
    const [id] = ids;
    // An outage or a full disk is no event's fault, and must not use up its attempts.
    if (id === undefined || isStoreUnavailable(error) || isDiskFull(error)) throw error;
    await nextTurn();
    if (ids.length > 1) {
      await this.#step(round, ids.slice(0, ids.length >> 1));
      await this.#step(round, ids.slice(ids.length >> 1));
    } else if (limit > 1) await this.#step(round, ids, limit >> 1);
    else {
      const delays = this.#options.retryDelaysMs ?? RETRY_DELAYS_MS;
      await this.#books.write((session) => noteFailure(session, id, error, delays));
      round.unfinished.push(id);
      this.#options.onError(error, `settling the usage of ${id}`);
    }
  }
}

/** Takes those whom no other host holds. If there are none it waits, or steady intake would keep settlement out for good. */
async function lockDueCustomers(trx: BillingDb, round: Round, only?: string[]): Promise<string[]> {
  let due = dueCustomers(trx, round).orderBy('due_at').limit(CUSTOMERS_PER_STEP);
  if (only) due = due.where(isAmong(trx, 'id', only));
  const idsOf = async (query: typeof due) => (await query.execute()).map(({ id }) => id);

  const free = await idsOf(lockRows(trx, due, { skipLocked: true }));
  if (free.length > 0) return free;
  const held = await idsOf(due);
  await lockCustomers(trx, held);
  return idsOf(due.where(isAmong(trx, 'id', held)));
}

function dueCustomers(db: BillingDb, { start, unfinished }: Round) {
  return db
    .selectFrom('customers')
    .select('id')
    .where('due_at', '<=', start)
    .where((eb) => eb.not(eb.parens(isAmong(db, 'id', unfinished))));
}
