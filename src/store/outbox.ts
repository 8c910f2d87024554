// Events that are committed with the change that causes them, and handed to the bus afterwards.
import { setTimeout as sleep } from 'node:timers/promises';
import { type Generated, type Kysely, sql, type Transaction } from 'kysely';
import type { BusEvent } from '../protocol/event.ts';
import { tryLockInTransaction } from './advisory-lock.ts';
import { createSequencedTable, isPostgres } from './dialect.ts';

const BATCH_SIZE = 200;
const WAIT_FOR_TURN_MS = 100;
const SIGN_OF_LIFE_MS = 2000;
const FIRST_RETRY_MS = 100;
const LAST_RETRY_MS = 5000;

type OutboxDb = Kysely<Record<string, { seq: Generated<number>; event: string }>>;

export type Emit = (event: BusEvent) => void;

export interface Relay {
  /** Resolves once all are durable. After a crash it may get an event again, so it must drop a repeated id. */
  send(events: BusEvent[]): Promise<void>;
  /** Called at the first of a run of failures. The relay keeps trying. */
  onError(error: unknown): void;
}

export async function createOutboxTable(db: Kysely<unknown>, table: string): Promise<void> {
  await createSequencedTable(db, table)
    .addColumn('event', 'text', (column) => column.notNull())
    .execute();
}

export class Outbox<Tables> {
  readonly #db: Kysely<Tables>;
  readonly #table: string;
  readonly #closing = new AbortController();
  #relay: Relay | undefined;
  #draining: Promise<void> | undefined;
  #mayHaveRows = false;

  constructor(db: Kysely<Tables>, table: string) {
    this.#db = db;
    this.#table = table;
  }

  /** What `work` emits is stored if, and only if, its changes are. */
  async transaction<Result>(work: (trx: Transaction<Tables>, emit: Emit) => Promise<Result>): Promise<Result> {
    const rows: { event: string }[] = [];
    const result = await this.#db.transaction().execute(async (trx) => {
      const value = await work(trx, (event) => void rows.push({ event: JSON.stringify(event) }));
      for (let start = 0; start < rows.length; start += BATCH_SIZE) {
        const batch = rows.slice(start, start + BATCH_SIZE);
        await (trx as unknown as OutboxDb).insertInto(this.#table).values(batch).execute();
      }
      return value;
    });
    if (rows.length > 0) this.wake();
    return result;
  }

  /** Sends what is stored, in order, and from then on each event as it is committed. */
  relay(relay: Relay): void {
    this.#relay = relay;
    this.wake();
  }

  /** Looks for rows now. Needed only for those that another process wrote. */
  wake(): void {
    this.#mayHaveRows = true;
    if (!this.#relay || this.#draining || this.#closing.signal.aborted) return;
    this.#draining = this.#drain(this.#relay);
  }

  /** Waits for the batch under way. The rest stays stored for the next relay. */
  async close(): Promise<void> {
    this.#closing.abort();
    await this.#draining;
  }

  async #drain(relay: Relay): Promise<void> {
    const { signal } = this.#closing;
    let failures = 0;
    while (this.#mayHaveRows && !signal.aborted) {
      this.#mayHaveRows = false;
      try {
        const count = await this.#sendInTurn(relay);
        if (count === undefined || count === BATCH_SIZE) this.#mayHaveRows = true;
        if (count === undefined) await sleep(WAIT_FOR_TURN_MS);
        failures = 0;
      } catch (error) {
        this.#mayHaveRows = true;
        if (failures === 0) relay.onError(error);
        const delay = Math.min(FIRST_RETRY_MS * 2 ** failures++, LAST_RETRY_MS);
        await sleep(delay, undefined, { signal }).catch(() => undefined);
      }
    }
    this.#draining = undefined;
  }

  /** One host sends at a time, so that an event is repeated only after a failure. Undefined while another has the turn. */
  async #sendInTurn(relay: Relay): Promise<number | undefined> {
    const db = this.#db as unknown as OutboxDb;
    // In SQLite a transaction would hold up every other query until the bus has answered.
    if (!isPostgres(db)) return this.#sendBatch(db, relay);
    if (!(await db.selectFrom(this.#table).select('seq').limit(1).executeTakeFirst())) return 0;
    return db.transaction().execute(async (trx) => {
      if (!(await tryLockInTransaction(trx, this.#table))) return undefined;
      // The server takes the turn from a silent process, and a slow bus must not look like one.
      const timer = setInterval(() => sql`select 1`.execute(trx).catch(() => undefined), SIGN_OF_LIFE_MS);
      return this.#sendBatch(trx, relay).finally(() => clearInterval(timer));
    });
  }

  async #sendBatch(db: OutboxDb, relay: Relay): Promise<number> {
    const rows = await db.selectFrom(this.#table).selectAll().orderBy('seq').limit(BATCH_SIZE).execute();
    if (rows.length === 0) return 0;
    await relay.send(rows.map(({ event }) => JSON.parse(event)));
    // By list and not by range: in PostgreSQL, a row with a lower number can be committed later.
    const sent = rows.map(({ seq }) => seq);
    await db.deleteFrom(this.#table).where('seq', 'in', sent).execute();
    return rows.length;
  }
}
