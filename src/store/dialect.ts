// The few places where SQLite and PostgreSQL need different SQL.
import { type CreateTableBuilder, type Kysely, PostgresAdapter } from 'kysely';

export function isPostgres<Tables>(db: Kysely<Tables>): boolean {
  return db.getExecutor().adapter instanceof PostgresAdapter;
}

/** Starts a table whose key `seq` grows with every row, and is never used twice. */
export function createSequencedTable(db: Kysely<unknown>, name: string): CreateTableBuilder<string, 'seq'> {
  const table = db.schema.createTable(name);
  return isPostgres(db)
    ? table.addColumn('seq', 'bigserial', (column) => column.primaryKey())
    : table.addColumn('seq', 'integer', (column) => column.primaryKey().autoIncrement());
}
