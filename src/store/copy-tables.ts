// Copies a SQLite store into PostgreSQL tables that the same migrations have made.
import { createHash } from 'node:crypto';
import { type Kysely, sql } from 'kysely';
import { insertRows } from './dialect.ts';
import { StoreError } from './store-error.ts';

const BATCH_ROWS = 500;

export type Row = Record<string, unknown>;
type AnyDb = Kysely<Record<string, Row>>;

export interface CopyOptions {
  /** Tables to leave out. `schema_versions` always is. */
  except?: readonly string[];
  /** Gives what to store in the place of a row. */
  convert?(table: string, row: Row): Row;
  /** Called after each batch, with the number of rows in it. */
  onRows?(count: number): void;
  signal?: AbortSignal;
}

/**
 * Copies every table of `source` into the empty one of the same name, and reads it back to compare every value.
 * @param source Nobody may be writing to it.
 * @param target Give a transaction to commit the copy with other changes. Otherwise it gets one of its own.
 * @returns The number of rows in each table.
 */
export async function copyTables<Tables>(
  source: Kysely<Tables>,
  target: Kysely<Tables>,
  options: CopyOptions = {},
): Promise<Record<string, number>> {
  if (!target.isTransaction) return target.transaction().execute((trx) => copyTables(source, trx, options));
  const counts: Record<string, number> = {};
  for (const table of await tablesOf(source, options.except)) {
    counts[table] = await copyTable(source as unknown as AnyDb, target as unknown as AnyDb, table, options);
  }
  return counts;
}

/** How many rows `copyTables` would copy. */
export async function countRows<Tables>(source: Kysely<Tables>, except?: readonly string[]): Promise<number> {
  let total = 0;
  for (const table of await tablesOf(source, except)) {
    const { rows } = await sql<{ count: number }>`select count(*) as count from ${sql.id(table)}`.execute(source);
    total += rows[0]?.count ?? 0;
  }
  return total;
}

async function tablesOf<Tables>(source: Kysely<Tables>, except: readonly string[] = []): Promise<string[]> {
  const { rows } = await sql<{ name: string }>`
    select name from sqlite_schema where type = 'table' and name not glob 'sqlite_*' order by rowid`.execute(source);
  return rows.map(({ name }) => name).filter((name) => name !== 'schema_versions' && !except.includes(name));
}

async function copyTable(source: AnyDb, trx: AnyDb, table: string, options: CopyOptions): Promise<number> {
  const { convert = (_, row) => row, onRows, signal } = options;
  if (await trx.selectFrom(table).selectAll().limit(1).executeTakeFirst()) {
    throw new StoreError(`The table ${table} in PostgreSQL has rows already. Use an empty database.`);
  }
  const [written, stored] = [new Tally(), new Tally()];
  for await (const batch of readSqlite(source, table)) {
    signal?.throwIfAborted();
    const rows = batch.map((row) => withoutNul(convert(table, row)));
    await insertRows(trx, table, rows);
    written.add(rows);
    onRows?.(rows.length);
  }
  for await (const batch of readPostgres(trx, table)) {
    signal?.throwIfAborted();
    stored.add(batch);
  }
  if (stored.count !== written.count || stored.sum !== written.sum) {
    throw new StoreError(
      `PostgreSQL does not hold what was copied into ${table}: ${written.count} rows went in, and the ${stored.count} that came back differ. Use an empty database, without triggers or rules of your own.`,
    );
  }
  await continueSequence(source, trx, table);
  return stored.count;
}

/** In the order of the primary key, which every table has. */
async function* readSqlite(source: AnyDb, table: string): AsyncIterable<Row[]> {
  const { rows: key } = await sql<{ name: string }>`
    select name from pragma_table_info(${table}) where pk > 0 order by pk`.execute(source);
  const columns = sql.join(key.map(({ name }) => sql.id(name)));
  for (let after = sql`true`; ; ) {
    const { rows } = await sql<Row>`
      select * from ${sql.id(table)} where ${after} order by ${columns} limit ${BATCH_ROWS}`.execute(source);
    const last = rows.at(-1);
    if (!last) return;
    after = sql`(${columns}) > (${sql.join(key.map(({ name }) => last[name]))})`;
    yield rows;
  }
}

async function* readPostgres(trx: AnyDb, table: string): AsyncIterable<Row[]> {
  await sql`declare copied no scroll cursor for select * from ${sql.id(table)}`.execute(trx);
  for (;;) {
    const { rows } = await sql<Row>`fetch ${sql.lit(BATCH_ROWS)} from copied`.execute(trx);
    if (rows.length === 0) break;
    yield rows;
  }
  await sql`close copied`.execute(trx);
}

/** A new row's `seq` must be above every one that was ever used, deleted rows included. */
async function continueSequence(source: AnyDb, trx: AnyDb, table: string): Promise<void> {
  if (
    !(await source.selectFrom('sqlite_schema').selectAll().where('name', '=', 'sqlite_sequence').executeTakeFirst())
  ) {
    return;
  }
  const used = await source.selectFrom('sqlite_sequence').select('seq').where('name', '=', table).executeTakeFirst();
  if (used?.seq) await sql`select setval(pg_get_serial_sequence(${table}, 'seq'), ${used.seq})`.execute(trx);
}

/** PostgreSQL's text cannot hold NUL. It becomes the replacement character, as in every other query. */
function withoutNul(row: Row): Row {
  for (const [column, value] of Object.entries(row)) {
    if (typeof value === 'string' && value.includes('\0')) row[column] = value.replaceAll('\0', '\ufffd');
  }
  return row;
}

/** A fingerprint of rows that does not depend on their order, since the two databases sort text differently. */
class Tally {
  count = 0;
  sum = 0n;

  add(rows: Row[]): void {
    const columns = Object.keys(rows[0] ?? {}).sort();
    for (const row of rows) {
      const values = JSON.stringify(columns.map((column) => (row[column] === null ? null : String(row[column]))));
      this.sum += createHash('sha256').update(values).digest().readBigUInt64BE();
    }
    this.count += rows.length;
  }
}
