import type { Database } from 'better-sqlite3';
import { readEventLimits } from '../../../protocol/event-limits.ts';
import { HostError } from '../../host-error.ts';
import type { NewEvent } from '../event-log.ts';
import { openEventDatabase } from '../sqlite/schema.ts';
import { Consumers } from './consumers.ts';
import { EventStream } from './event-stream.ts';
import { CODES, causeOf, unless } from './faults.ts';
import { Link } from './link.ts';
import { Records } from './records.ts';
import { checkPayloadLimit, type Exclusively, ensureStreams, patiently } from './streams.ts';

const PAGE_SIZE = 200;
/** An event that has come back is owed unless it is dead; any other, if it is another's and past the position. */
const OWED = `coalesce(
  (SELECT due_at IS NOT NULL FROM returned WHERE consumer = @name AND returned.seq = events.seq),
  events.seq > @position AND source != @name)`;
const alone: Exclusively = (work) => work();

export interface MoveOptions {
  /** A snapshot of `events.db`, which may be written to. Without one, NATS is only checked and made ready. */
  file?: string;
  natsUrls: string[];
  /** The app's DID. */
  appId: string;
  onProgress?(moved: number, total: number): void;
}

export interface MovedEvents {
  events: number;
  consumers: number;
  /** Deliveries that subscribers are still owed. */
  waiting: number;
  deadLetters: number;
}

interface ConsumerRow {
  name: string;
  isHolding: number;
  position: number;
  /** Its JetStream consumer starts after this event, so that no dead letter is delivered. */
  through: number;
}

/**
 * Copies an embedded app's log into JetStream, and checks the counts there. Events get new numbers, their time of
 * keeping begins anew, and those that wait for a retry get fresh attempts. What an earlier try left is replaced.
 */
export async function moveEvents({ file, natsUrls, appId, onProgress }: MoveOptions): Promise<MovedEvents> {
  const { duplicateWindowMs, maxBytes } = readEventLimits();
  const link = await Link.open(natsUrls, appId);
  let database: Database | undefined;
  try {
    checkPayloadLimit(link, maxBytes);
    await patiently(link, () => clearEarlierTry(link));
    await ensureStreams(link, duplicateWindowMs, alone);
    if (!file) return { events: 0, consumers: 0, waiting: 0, deadLetters: 0 };
    database = openEventDatabase(file);
    return await new Move(database, link).run(onProgress);
  } catch (cause) {
    if (cause instanceof HostError) throw cause;
    throw new HostError(`The events could not be moved into NATS (${causeOf(cause)}). Try again.`, { cause });
  } finally {
    database?.close();
    await link.close();
  }
}

async function clearEarlierTry(link: Link): Promise<void> {
  const { eventStream, recordStream } = link.names;
  const attended = await new Records(link).consumersWith('attended').catch(unless(CODES.noStream));
  if (attended?.length) {
    throw new HostError(
      `Hosts of this app have already used this NATS. To give up their events, stop them and delete the streams ${eventStream} and ${recordStream}.`,
    );
  }
  for (const name of [eventStream, recordStream]) await link.manager.streams.delete(name).catch(unless(CODES.noStream));
}

class Move {
  readonly #database: Database;
  readonly #events: EventStream;
  readonly #records: Records;
  readonly #consumers: Consumers;
  readonly #rows: ConsumerRow[];
  #moved = 0;
  #movedThrough = 0;

  constructor(database: Database, link: Link) {
    this.#database = database;
    this.#events = new EventStream(link);
    this.#records = new Records(link);
    this.#consumers = new Consumers(link, this.#events, this.#records, alone);
    this.#rows = this.#all(
      `SELECT name, is_holding AS isHolding, max(position, pruned.through) AS position,
         max(position, pruned.through,
           (SELECT coalesce(max(seq), 0) FROM returned WHERE consumer = name AND due_at IS NULL)) AS through
       FROM consumers, pruned ORDER BY 4`,
    );
    // On disk, as a log may be longer than memory.
    database.exec('CREATE TEMP TABLE moved (seq INTEGER PRIMARY KEY, place INTEGER NOT NULL)');
  }

  async run(onProgress: MoveOptions['onProgress']): Promise<MovedEvents> {
    const total = this.#count('events');
    const report = (): void => onProgress?.(this.#moved, total);
    let copies = 0;
    for (const row of this.#rows) {
      await this.#moveEventsThrough(row.through, report);
      await this.#consumers.add(row.name);
      await this.#consumers.setHolding(row.name, row.isHolding === 1);
      copies += await this.#copyOwed(row);
      await this.#moveDeadLetters(row.name);
    }
    await this.#moveEventsThrough(Number.MAX_SAFE_INTEGER, report);

    check('events', total, (await this.#events.state()).messages - copies);
    const result = { events: total, consumers: this.#rows.length, waiting: 0, deadLetters: 0 };
    for (const row of this.#rows) {
      const { name, isHolding } = row;
      const { waiting, dead } = await this.#consumers.lag(name);
      check(`waiting events for ${name}`, isHolding ? this.#count(`events WHERE ${OWED}`, row) : 0, waiting);
      check(`dead letters of ${name}`, this.#count('returned WHERE consumer = ? AND due_at IS NULL', name), dead);
      result.waiting += waiting;
      result.deadLetters += dead;
    }
    return result;
  }

  async #moveEventsThrough(last: number, report: () => void): Promise<void> {
    const note = this.#database.prepare('INSERT INTO moved VALUES (?, ?)');
    const select = 'SELECT seq, source, id, type, json FROM events WHERE seq > @after AND seq <= @last';
    for (const page of this.#pages<NewEvent>(select, { last }, this.#movedThrough)) {
      const places = await this.#events.append(page);
      this.#database.transaction(() => {
        for (const [index, { seq }] of page.entries()) note.run(seq, places[index]);
      })();
      this.#moved += page.length;
      report();
    }
    this.#movedThrough = last;
  }

  /** What it is owed from before its start goes right there, and so comes first. */
  async #copyOwed(row: ConsumerRow): Promise<number> {
    const select = `SELECT seq, place, json FROM events JOIN moved USING (seq) WHERE seq > @after AND seq <= @through AND ${OWED}`;
    let count = 0;
    for (const page of this.#pages<{ place: number; json: string }>(select, row)) {
      await Promise.all(page.map(({ place, json }) => this.#events.appendCopy(row.name, { seq: place, json }, 0)));
      count += page.length;
    }
    return count;
  }

  async #moveDeadLetters(name: string): Promise<void> {
    type Row = { place: number; json: string; failures: number; error: string; failedAt: number };
    const select = `SELECT seq, place, json, failures, error, failed_at AS failedAt
      FROM returned JOIN events USING (seq) JOIN moved USING (seq) WHERE consumer = @name AND due_at IS NULL AND seq > @after`;
    for (const page of this.#pages<Row>(select, { name })) {
      await Promise.all(
        page.map(({ place, json, failures, error, failedAt }) =>
          this.#records.put('dead', name, { failures, error, failedAt }, place, json),
        ),
      );
    }
  }

  *#pages<Row>(select: string, values: object, from = 0): Iterable<(Row & { seq: number })[]> {
    for (let after = from; ; ) {
      const page = this.#all<Row & { seq: number }>(`${select} ORDER BY seq LIMIT ${PAGE_SIZE}`, { ...values, after });
      const last = page.at(-1);
      if (!last) return;
      yield page;
      after = last.seq;
    }
  }

  #all<Row>(sql: string, ...values: unknown[]): Row[] {
    return this.#database.prepare(sql).all(...values) as Row[];
  }

  #count(from: string, ...values: unknown[]): number {
    return this.#all<{ count: number }>(`SELECT count(*) AS count FROM ${from}`, ...values)[0]?.count ?? 0;
  }
}

function check(what: string, expected: number, found: number): void {
  if (found !== expected) throw new HostError(`NATS has ${found} ${what}, and should have ${expected}. Try again.`);
}
