import type { EventQuery, NewEvent, StoredEvent } from '../event-log.ts';
import type { Statements } from './statements.ts';

const PRUNE_STEP = 1000;
const IN_RANGE = `FROM events WHERE seq > ? AND seq < ? AND +type = coalesce(?, type) AND +source = coalesce(?, source)`;

/** The events themselves. */
export class EventRows {
  readonly #sql: Statements;

  constructor(sql: Statements) {
    this.#sql = sql;
  }

  get prunedThrough(): number {
    return this.#sql.number('SELECT through FROM pruned') ?? 0;
  }

  /** The last number that was given out. */
  get head(): number {
    return this.#sql.number('SELECT max(through, coalesce((SELECT max(seq) FROM events), 0)) FROM pruned') ?? 0;
  }

  /** Gives each event's number, or 0 for a repeat. */
  insert(events: NewEvent[]): number[] {
    const now = Date.now();
    let { head } = this;
    return events.map(({ source, id, type, json }) => {
      const insert = 'INSERT INTO events VALUES (?, ?, ?, ?, ?, ?) ON CONFLICT (source, id) DO NOTHING';
      return this.#sql.run(insert, head + 1, now, source, id, type, json) ? ++head : 0;
    });
  }

  /** Nearest first, from `after` upwards or from `before` downwards. */
  inRange({ after, before, limit, type, source }: EventQuery, direction: 'up' | 'down'): StoredEvent[] {
    const sql = `SELECT seq, json ${IN_RANGE} ORDER BY seq ${direction === 'up' ? 'ASC' : 'DESC'} LIMIT ?`;
    return this.#sql.all(sql, after, before, type, source, limit);
  }

  /** Takes one short step, so that publishers wait little, and tells whether there may be more to do. */
  prune(storedBefore: number): boolean {
    const from = this.prunedThrough;
    const held = this.#sql.number('SELECT min(position) FROM consumers WHERE is_holding') ?? Number.POSITIVE_INFINITY;
    const bound = Math.min(from + PRUNE_STEP, held, this.head);
    const firstKept = this.#sql.number(
      'SELECT seq FROM events WHERE seq > ? AND seq <= ? AND stored_at >= ? ORDER BY seq LIMIT 1',
      from,
      bound,
      storedBefore,
    );
    const through = Math.max(from, firstKept === undefined ? bound : firstKept - 1);
    if (through > from) this.#sql.run('UPDATE pruned SET through = ?', through);
    this.#sql.run(
      'DELETE FROM returned WHERE consumer IN (SELECT name FROM consumers WHERE NOT is_holding) AND due_at >= 0 AND seq <= ?',
      through,
    );
    const deleted = this.#sql.run(
      `DELETE FROM events WHERE seq IN (
         SELECT seq FROM events WHERE seq <= ? AND NOT EXISTS (SELECT 1 FROM returned WHERE returned.seq = events.seq) LIMIT ?)`,
      through,
      PRUNE_STEP,
    );
    return through - from === PRUNE_STEP || deleted === PRUNE_STEP;
  }
}
