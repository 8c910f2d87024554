import type { Database } from 'better-sqlite3';
import { GroupedCommits } from '../../../store/grouped-commits.ts';
import type { DeadLetter, Delivery, EventQuery, Lag, NewEvent, StoredEvent, Window } from '../event-log.ts';
import { Consumer, type ReaderState } from './consumer.ts';
import { ConsumerRows } from './consumer-rows.ts';
import { EventRows } from './event-rows.ts';
import { openEventDatabase } from './schema.ts';
import { Statements } from './statements.ts';

/** How much of the log a search reads before it lets publishers have a turn. */
const SEARCH_STEP = 5000;

/** The log as the worker thread has it. Each public method can be called from the host's thread. */
export class LogStore {
  readonly #database: Database;
  readonly #sql: Statements;
  readonly #events: EventRows;
  readonly #commits: GroupedCommits;
  readonly #deliver: (readerId: number, deliveries: Delivery[]) => void;
  readonly #consumers = new Map<string, Consumer>();
  readonly #readers = new Map<number, { consumer: Consumer; state: ReaderState }>();
  #isPumpDue = false;

  constructor(file: string, deliver: (readerId: number, deliveries: Delivery[]) => void) {
    this.#database = openEventDatabase(file);
    this.#sql = new Statements(this.#database);
    this.#events = new EventRows(this.#sql);
    this.#commits = new GroupedCommits(this.#database);
    this.#deliver = deliver;
  }

  append(events: NewEvent[]): Promise<number[]> {
    return this.#write(() => this.#events.insert(events));
  }

  async list(query: EventQuery): Promise<StoredEvent[]> {
    const direction = query.after === undefined ? 'down' : 'up';
    const found: StoredEvent[] = [];
    let after = Math.max(query.after ?? 0, (this.#sql.number('SELECT min(seq) FROM events') ?? Infinity) - 1);
    let before = Math.min(query.before ?? Infinity, this.#events.head + 1);
    while (before - after > 1 && found.length < query.limit) {
      const range =
        direction === 'up'
          ? { after, before: Math.min(before, after + SEARCH_STEP + 1) }
          : { after: Math.max(after, before - SEARCH_STEP - 1), before };
      found.push(...this.#events.inRange({ ...query, ...range, limit: query.limit - found.length }, direction));
      if (direction === 'up') after += SEARCH_STEP;
      else before -= SEARCH_STEP;
      await new Promise(setImmediate);
    }
    return direction === 'up' ? found : found.reverse();
  }

  async prune(storedBefore: number): Promise<void> {
    while (await this.#write(() => this.#events.prune(storedBefore)));
  }

  consumers(): string[] {
    return this.#sql.all<{ name: string }>('SELECT name FROM consumers ORDER BY name').map(({ name }) => name);
  }

  addConsumer(name: string): Promise<void> {
    return this.#write(() => this.#rowsOf(name).create());
  }

  async removeConsumer(name: string): Promise<void> {
    await this.#write(() => this.#rowsOf(name).delete());
    void this.#consumers.get(name)?.close();
    this.#consumers.delete(name);
  }

  stopHolding(name: string): Promise<void> {
    return this.#write(() => this.#rowsOf(name).setHolding(false));
  }

  async skipBacklog(name: string): Promise<number> {
    const [count, head] = await this.#write(() => [this.#rowsOf(name).skipBacklog(), this.#events.head] as const);
    this.#consumers.get(name)?.forgetThrough(head);
    return count;
  }

  lag(name: string): Promise<Lag> {
    return this.#write(() => this.#rowsOf(name).lag());
  }

  deadLetters(name: string, { after, limit }: { after: number; limit: number }): Promise<DeadLetter[]> {
    return this.#write(() => this.#rowsOf(name).deadLetters(after, limit));
  }

  replay(name: string, seq?: number): Promise<number> {
    return this.#write(() => this.#rowsOf(name).replay(seq));
  }

  discard(name: string, seq?: number): Promise<number> {
    return this.#write(() => this.#rowsOf(name).discard(seq));
  }

  openReader(id: number, name: string, window: Window): void {
    const consumer = this.#consumers.get(name) ?? new Consumer(this.#rowsOf(name), this.#events, this.#commits);
    const deliver = (deliveries: Delivery[]): void => this.#deliver(id, deliveries);
    const state = { window, used: { events: 0, bytes: 0 }, deliver };
    this.#consumers.set(name, consumer);
    this.#readers.set(id, { consumer, state });
    consumer.addReader(state);
  }

  settle(readerId: number, seq: number, failure?: { error: string; delayMs?: number }): void {
    const reader = this.#readers.get(readerId);
    reader?.consumer.settle(reader.state, seq, failure);
    this.#pumpSoon();
  }

  closeReader(id: number): void {
    const reader = this.#readers.get(id);
    reader?.consumer.removeReader(reader.state);
    this.#readers.delete(id);
  }

  async close(): Promise<void> {
    await Promise.all([...this.#consumers.values()].map((consumer) => consumer.close()));
    await this.#commits.add(() => {}).finally(() => this.#database.close());
  }

  /** Runs after all that the consumers have answered so far, in the same commit. */
  async #write<Result>(work: () => Result): Promise<Result> {
    for (const consumer of this.#consumers.values()) void consumer.save();
    const result = await this.#commits.add(work);
    this.#pumpSoon();
    return result;
  }

  /** Once for all the changes that came together. */
  #pumpSoon(): void {
    if (this.#isPumpDue) return;
    this.#isPumpDue = true;
    process.nextTick(() => {
      this.#isPumpDue = false;
      for (const consumer of this.#consumers.values()) consumer.pump();
    });
  }

  #rowsOf(name: string): ConsumerRows {
    return new ConsumerRows(this.#sql, this.#events, name);
  }
}
