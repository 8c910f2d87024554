import type { Database, Statement } from 'better-sqlite3';

/** Runs SQL that is written into the source, and prepares each text once. */
export class Statements {
  readonly #database: Database;
  readonly #prepared = new Map<string, Statement>();

  constructor(database: Database) {
    this.#database = database;
  }

  /** Gives the number of rows that changed. */
  run(sql: string, ...values: unknown[]): number {
    return this.#prepare(sql).run(...values).changes;
  }

  all<Row>(sql: string, ...values: unknown[]): Row[] {
    return this.#prepare(sql).all(...values) as Row[];
  }

  /** Reads no further than the caller does. Nothing can be written meanwhile. */
  each<Row>(sql: string, ...values: unknown[]): Iterable<Row> {
    return this.#prepare(sql).iterate(...values) as Iterable<Row>;
  }

  /** The first column of the first row; undefined for NULL or no row. */
  number(sql: string, ...values: unknown[]): number | undefined {
    const statement = this.#prepare(sql).pluck();
    return (statement.get(...values) ?? undefined) as number | undefined;
  }

  #prepare(sql: string): Statement {
    let statement = this.#prepared.get(sql);
    if (!statement) {
      statement = this.#database.prepare(sql);
      this.#prepared.set(sql, statement);
    }
    return statement;
  }
}
