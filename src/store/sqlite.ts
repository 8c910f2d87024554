import { Kysely, SqliteDialect } from 'kysely';
import { connectDurably } from './sqlite-connection.ts';

/** Opens a database that only its owner can read, and whose commits are on disk when they return. */
export function openSqlite<Tables>(file: string): Kysely<Tables> {
  return new Kysely<Tables>({ dialect: new SqliteDialect({ database: connectDurably(file) }) });
}
