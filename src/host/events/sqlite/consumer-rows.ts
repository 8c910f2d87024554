import type { DeadLetter, Delivery, Lag } from '../event-log.ts';
import type { EventRows } from './event-rows.ts';
import type { Statements } from './statements.ts';

/** Why a delivery came back. */
export interface Return {
  failures: number;
  /** Null for a dead letter. */
  dueAt: number | null;
  error?: string;
}

const NOT_RETURNED = 'NOT EXISTS (SELECT 1 FROM returned WHERE consumer = @name AND returned.seq = events.seq)';
const DEAD = 'consumer = ? AND due_at IS NULL AND seq BETWEEN ? AND ?';

/** What is stored about one consumer. */
export class ConsumerRows {
  readonly #sql: Statements;
  readonly #events: EventRows;
  readonly #name: string;

  constructor(sql: Statements, events: EventRows, name: string) {
    this.#sql = sql;
    this.#events = events;
    this.#name = name;
  }

  /** Undefined for a consumer that does not exist. */
  get position(): number | undefined {
    return this.#sql.number('SELECT max(position, through) FROM consumers, pruned WHERE name = ?', this.#name);
  }

  create(): void {
    this.#sql.run('INSERT OR IGNORE INTO consumers VALUES (?, ?, 0)', this.#name, this.#events.head);
  }

  delete(): void {
    this.#sql.run('DELETE FROM consumers WHERE name = ?', this.#name);
    this.#sql.run('DELETE FROM returned WHERE consumer = ?', this.#name);
  }

  setHolding(isHolding: boolean): void {
    const value = Number(isHolding);
    this.#sql.run('UPDATE consumers SET is_holding = ? WHERE name = ? AND is_holding != ?', value, this.#name, value);
  }

  /** @param outcomes By `seq`; undefined for an event that had come back and is now acknowledged. */
  save(position: number, outcomes: Map<number, Return | undefined>): void {
    this.#sql.run('UPDATE consumers SET position = ? WHERE name = ? AND position < ?', position, this.#name, position);
    for (const [seq, outcome] of outcomes) {
      if (!outcome) this.#sql.run('DELETE FROM returned WHERE consumer = ? AND seq = ?', this.#name, seq);
      else {
        const values = [this.#name, seq, outcome.failures, outcome.dueAt, outcome.error, Date.now()];
        this.#sql.run('INSERT OR REPLACE INTO returned VALUES (?, ?, ?, ?, ?, ?)', ...values);
      }
    }
  }

  /** What it has never been given, in a range of the log. */
  fresh(after: number, through: number): Iterable<Delivery> {
    return this.#sql.each(
      `SELECT seq, json, 0 AS failures FROM events
       WHERE seq > @after AND seq <= @through AND source != @name AND ${NOT_RETURNED} ORDER BY seq`,
      { after, through, name: this.#name },
    );
  }

  /** What has come back and is not dead, soonest first. */
  returned(): Iterable<{ seq: number; failures: number; dueAt: number }> {
    return this.#sql.each(
      'SELECT seq, failures, due_at AS dueAt FROM returned WHERE consumer = ? AND due_at IS NOT NULL ORDER BY due_at, seq',
      this.#name,
    );
  }

  jsonOf(seq: number): string {
    return (this.#sql.all<{ json: string }>('SELECT json FROM events WHERE seq = ?', seq)[0] as { json: string }).json;
  }

  /** Counts from indexes alone, so that a long backlog is not read. */
  lag(): Lag {
    const name = this.#name;
    const count = (where: string, ...values: unknown[]): number =>
      this.#sql.number(`SELECT count(*) FROM ${where}`, name, ...values) ?? 0;
    const dead = count('returned WHERE consumer = ? AND due_at IS NULL');
    if (!this.#sql.number('SELECT is_holding FROM consumers WHERE name = ?', name)) {
      return { isHolding: false, waiting: 0, retrying: 0, dead };
    }

    const position = this.position ?? 0;
    const skipped =
      count('events WHERE source = ? AND seq > ?', position) +
      count('returned WHERE consumer = ? AND seq > ?', position);
    const fresh = this.#events.head - position - skipped;
    const [firstFresh] = fresh > 0 ? this.fresh(position, this.#events.head) : [];
    const firstReturned = this.#sql.number('SELECT min(seq) FROM returned WHERE consumer = ? AND due_at >= 0', name);
    return {
      isHolding: true,
      waiting: fresh + count('returned WHERE consumer = ? AND due_at IS NOT NULL'),
      retrying: count('returned WHERE consumer = ? AND due_at IS NOT NULL AND failures > 0'),
      dead,
      oldestAt: this.#sql.number(
        'SELECT min(stored_at) FROM events WHERE seq IN (?, ?)',
        firstFresh?.seq,
        firstReturned,
      ),
    };
  }

  skipBacklog(): number {
    const { waiting } = this.lag();
    this.#sql.run('UPDATE consumers SET position = ? WHERE name = ?', this.#events.head, this.#name);
    this.#sql.run('DELETE FROM returned WHERE consumer = ? AND due_at IS NOT NULL', this.#name);
    return waiting;
  }

  deadLetters(after: number, limit: number): DeadLetter[] {
    return this.#sql.all(
      `SELECT seq, json, failures, error, failed_at AS failedAt FROM returned JOIN events USING (seq)
       WHERE consumer = ? AND due_at IS NULL AND seq > ? ORDER BY seq LIMIT ?`,
      this.#name,
      after,
      limit,
    );
  }

  replay(seq?: number): number {
    const update = `UPDATE returned SET due_at = 0, failures = 0 WHERE ${DEAD}`;
    const count = this.#sql.run(update, this.#name, ...oneOrAll(seq));
    // They may be past their time, and must not expire before they are delivered.
    if (count > 0) this.setHolding(true);
    return count;
  }

  discard(seq?: number): number {
    return this.#sql.run(`DELETE FROM returned WHERE ${DEAD}`, this.#name, ...oneOrAll(seq));
  }
}

function oneOrAll(seq: number | undefined): [first: number, last: number] {
  return [seq ?? 0, seq ?? Number.MAX_SAFE_INTEGER];
}
