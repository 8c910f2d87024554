import type { Database, Statement } from 'better-sqlite3';
import type { SqliteDatabase, SqliteStatement } from 'kysely';

const MAX_STATEMENTS = 300;
const MAX_CACHED_LENGTH = 4000;

/** As the only parameter of a statement, runs it once for each row. */
export class ForEachRow {
  readonly rows: unknown[][];

  constructor(rows: unknown[][]) {
    this.rows = rows;
  }
}

/** Keeps prepared statements, since preparing one costs more than running it. */
export function withStatementCache(database: Database): SqliteDatabase {
  const statements = new Map<string, SqliteStatement>();
  return {
    close: () => void database.close(),
    prepare(sql) {
      const cached = statements.get(sql);
      if (cached) return cached;
      const statement = adapt(database.prepare(sql));
      if (statements.size === MAX_STATEMENTS) statements.clear();
      if (sql.length <= MAX_CACHED_LENGTH) statements.set(sql, statement);
      return statement;
    },
  };
}

function adapt(statement: Statement): SqliteStatement {
  return {
    reader: statement.reader,
    all: (parameters) => statement.all(parameters),
    iterate: (parameters) => statement.iterate(parameters),
    run(parameters) {
      const [first] = parameters;
      if (!(first instanceof ForEachRow)) return statement.run(parameters);
      let changes = 0;
      for (const row of first.rows) changes += statement.run(...row).changes;
      return { changes, lastInsertRowid: 0 };
    },
  };
}
