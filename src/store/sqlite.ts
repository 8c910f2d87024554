import type { Database } from 'better-sqlite3';
import {
  CompiledQuery,
  type DatabaseConnection,
  type Driver,
  Kysely,
  SqliteDialect,
  type SqliteDialectConfig,
  SqliteDriver,
  type TransactionSettings,
} from 'kysely';
import { connectDurably } from './sqlite-connection.ts';
import { withStatementCache } from './sqlite-statements.ts';

export interface SqliteOptions {
  /** How many pages the log gathers before they are copied into the database. Default: SQLite's 1,000. */
  checkpointPages?: number;
}

/** Opens a database that only its owner can read, and whose commits are on disk when they return. */
export function openSqlite<Tables>(file: string, { checkpointPages }: SqliteOptions = {}): Kysely<Tables> {
  const connection = connectDurably(file);
  if (checkpointPages) connection.pragma(`wal_autocheckpoint = ${checkpointPages}`);
  addExactArithmetic(connection);
  const config = { database: withStatementCache(connection) };
  const dialect = new SqliteDialect(config);
  dialect.createDriver = (): Driver => new LockingDriver(config, connection);
  return new Kysely<Tables>({ dialect });
}

/** A transaction that reads and then writes fails at once if another process wrote between. One that locks first waits. */
class LockingDriver extends SqliteDriver {
  readonly #database: Database;

  constructor(config: SqliteDialectConfig, database: Database) {
    super(config);
    this.#database = database;
  }

  override async beginTransaction(connection: DatabaseConnection, settings?: TransactionSettings): Promise<void> {
    await connection.executeQuery(
      CompiledQuery.raw(settings?.accessMode === 'read only' ? 'begin' : 'begin immediate'),
    );
  }

  /** SQLite rolls back by itself when the disk is full. A second rollback would fail, and hide that cause. */
  override async rollbackTransaction(connection: DatabaseConnection): Promise<void> {
    if (this.#database.inTransaction) await super.rollbackTransaction(connection);
  }
}

/** SQLite's own arithmetic turns to floats above 2^63. */
function addExactArithmetic(connection: Database): void {
  connection.function('exact_add', { deterministic: true }, (a: string, b: string) => String(BigInt(a) + BigInt(b)));
  connection.function('exact_negation', { deterministic: true }, (a: string) => String(-BigInt(a)));
  connection.aggregate('exact_sum', {
    start: 0n,
    step: (total: bigint, next: bigint | string | null) => total + BigInt(next ?? 0),
    result: String,
  });
}
