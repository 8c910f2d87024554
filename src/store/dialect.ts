// The few places where SQLite and PostgreSQL need different SQL.
import {
  CompiledQuery,
  type CreateTableBuilder,
  type Expression,
  type Insertable,
  type Kysely,
  PostgresAdapter,
  type RawBuilder,
  type SelectQueryBuilder,
  type SqlBool,
  sql,
  type Updateable,
} from 'kysely';
import { ForEachRow } from './sqlite-statements.ts';

type Name<Of> = keyof Of & string;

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

/** Starts a table whose small rows are found by their key alone. */
export function createKeyedTable(db: Kysely<unknown>, name: string, key: string[]): CreateTableBuilder<string, string> {
  const table: CreateTableBuilder<string, string> = db.schema.createTable(name);
  const keyed = table.addPrimaryKeyConstraint(`${name}_key`, key);
  return isPostgres(db) ? keyed : keyed.modifyEnd(sql`without rowid`);
}

/** Makes the database itself refuse to change or delete a row of the table. */
export async function forbidChanges(db: Kysely<unknown>, table: string): Promise<void> {
  const message = sql.lit(`${table} is append-only`);
  if (isPostgres(db)) {
    const name = sql.id(`${table}_append_only`);
    await sql`create function ${name}() returns trigger language plpgsql as $$ begin raise exception ${message}; end $$`.execute(
      db,
    );
    await sql`create trigger ${name} before update or delete or truncate on ${sql.id(table)} execute function ${name}()`.execute(
      db,
    );
    return;
  }
  for (const change of ['update', 'delete']) {
    await sql`create trigger ${sql.id(`${table}_no_${change}`)} before ${sql.raw(change)} on ${sql.id(table)}
      begin select raise(abort, ${message}); end`.execute(db);
  }
}

/** The type of a column for whole numbers of any size, which are read and written as strings. */
export function exactInteger<Tables>(db: Kysely<Tables>): 'numeric' | 'text' {
  return isPostgres(db) ? 'numeric' : 'text';
}

/** The sum of an `exactInteger` column: "0" if there are no rows. */
export function exactSum<Tables>(db: Kysely<Tables>, column: string | Expression<unknown>): RawBuilder<string> {
  const operand = typeof column === 'string' ? sql.ref(column) : column;
  return isPostgres(db) ? sql`coalesce(sum(${operand}), 0)` : sql`exact_sum(${operand})`;
}

export function exactNegation<Tables>(db: Kysely<Tables>, column: string): RawBuilder<string> {
  return isPostgres(db) ? sql`-${sql.ref(column)}` : sql`exact_negation(${sql.ref(column)})`;
}

/** Whether PostgreSQL ended a transaction over a unique key or a deadlock. Run again, it sees what the other one did. */
export function lostRace(error: unknown): boolean {
  return ['23505', '40P01'].includes((error as { code?: string } | undefined)?.code ?? '');
}

/** `column in (…)` with one parameter, so that a list of any length is the same statement. */
export function isAmong<Tables>(
  db: Kysely<Tables>,
  column: string,
  values: readonly (string | number)[],
): RawBuilder<SqlBool> {
  return isPostgres(db)
    ? sql`${sql.ref(column)} = any(${values})`
    : sql`${sql.ref(column)} in (select value from json_each(${JSON.stringify(values)}))`;
}

/** Holds the selected rows until the transaction ends. In SQLite, a transaction holds the whole database already. */
export function lockRows<Tables, From extends keyof Tables, Row>(
  trx: Kysely<Tables>,
  query: SelectQueryBuilder<Tables, From, Row>,
  { skipLocked = false } = {},
): SelectQueryBuilder<Tables, From, Row> {
  if (!isPostgres(trx)) return query;
  return skipLocked ? query.forUpdate().skipLocked() : query.forUpdate();
}

/** Inserts in order. In this and the next four functions, every row has the columns of the first. */
export async function insertRows<Tables, Table extends Name<Tables>>(
  trx: Kysely<Tables>,
  table: Table,
  rows: Insertable<Tables[Table]>[],
): Promise<void> {
  await insert(trx, table, rows, '');
}

/**
 * Inserts into a sequenced table, numbering the rows in order. PostgreSQL takes their unique `key`s sorted, so two
 * hosts that bring the same ones cannot deadlock.
 */
export async function insertContestedRows<Tables, Table extends Name<Tables>>(
  trx: Kysely<Tables>,
  table: Table,
  rows: Insertable<Tables[Table]>[],
  key: Name<Tables[Table]>[],
): Promise<void> {
  if (!isPostgres(trx)) return insertRows(trx, table, rows);
  const columns = Object.keys(rows[0] ?? {});
  const numbered = `select nextval('"${table}_seq_seq"'), ${quoted(columns)} from ${givenRows(table)}`;
  const statement = `insert into "${table}" (seq, ${quoted(columns)}) select * from (${numbered}) as numbered order by ${quoted(key)}`;
  await runForRows(trx, statement, columns, rows);
}

/** Leaves out the rows that a unique index already holds, and gives the number of the others. */
export function insertNewRows<Tables, Table extends Name<Tables>>(
  trx: Kysely<Tables>,
  table: Table,
  rows: Insertable<Tables[Table]>[],
): Promise<number> {
  return insert(trx, table, rows, 'on conflict do nothing');
}

export interface Merge<Column> {
  /** No two of the rows may share it. */
  key: Column[];
  replace?: Column[];
  add?: Column[];
  /** For `exactInteger` columns. */
  addExactly?: Column[];
}

/** Inserts each row, or merges it into the one that has its key. */
export async function upsertRows<Tables, Table extends Name<Tables>>(
  trx: Kysely<Tables>,
  table: Table,
  rows: Insertable<Tables[Table]>[],
  { key, replace = [], add = [], addExactly = [] }: Merge<Name<Tables[Table]>>,
): Promise<void> {
  const plus = (column: string) => `"${column}" = "${table}"."${column}" + excluded."${column}"`;
  const exactPlus = (column: string) => `"${column}" = exact_add("${column}", excluded."${column}")`;
  const changes = [
    ...replace.map((column) => `"${column}" = excluded."${column}"`),
    ...add.map(plus),
    ...addExactly.map(isPostgres(trx) ? plus : exactPlus),
  ];
  // Two hosts that take the rows in one order cannot deadlock.
  const order = isPostgres(trx) ? `order by ${quoted(key)} ` : '';
  await insert(trx, table, rows, `${order}on conflict (${quoted(key)}) do update set ${changes.join(', ')}`);
}

/** Gives the stored row with each row's `key` that row's other columns. */
export async function updateRows<Tables, Table extends Name<Tables>>(
  trx: Kysely<Tables>,
  table: Table,
  key: Name<Tables[Table]>,
  rows: Updateable<Tables[Table]>[],
): Promise<void> {
  const columns = Object.keys(rows[0] ?? {}).filter((column) => column !== key);
  const set = (value: (column: string) => string) => columns.map((each) => `"${each}" = ${value(each)}`).join(', ');
  const statement = isPostgres(trx)
    ? `update "${table}" set ${set((column) => `given."${column}"`)} from ${givenRows(table)} where "${table}"."${key}" = given."${key}"`
    : `update "${table}" set ${set(() => '?')} where "${key}" = ?`;
  await runForRows(trx, statement, [...columns, key], rows);
}

function insert<Tables>(trx: Kysely<Tables>, table: string, rows: object[], ending: string): Promise<number> {
  const columns = Object.keys(rows[0] ?? {});
  const source = isPostgres(trx)
    ? `select ${quoted(columns)} from ${givenRows(table)}`
    : `values (${columns.map(() => '?').join(', ')})`;
  return runForRows(trx, `insert into "${table}" (${quoted(columns)}) ${source} ${ending}`, columns, rows);
}

/** PostgreSQL gets all rows in one round trip. SQLite has none to save, and is fastest with one small statement. */
async function runForRows<Tables>(trx: Kysely<Tables>, statement: string, columns: string[], rows: object[]) {
  if (rows.length === 0) return 0;
  const records = rows as Record<string, unknown>[];
  const parameters = isPostgres(trx)
    ? asGivenRows(columns, records)
    : [new ForEachRow(records.map((row) => columns.map((column) => row[column])))];
  const { numAffectedRows } = await trx.executeQuery(CompiledQuery.raw(statement, parameters));
  return Number(numAffectedRows);
}

/** What all rows share is sent once, which spares both sides most of the JSON. */
function asGivenRows(columns: string[], rows: Record<string, unknown>[]): [shared: string, own: string] {
  const [first = {}] = rows;
  const own = columns.filter((column) => rows.some((row) => row[column] !== first[column]));
  const shared = columns.filter((column) => !own.includes(column));
  return [toJson(first, shared), toJson(rows, own)];
}

function toJson(value: object, columns: string[]): string {
  const text = JSON.stringify(value, columns);
  if (!/\\ud[89a-f]/.test(text)) return text;
  return JSON.stringify(JSON.parse(text), (_, each) => (typeof each === 'string' ? wellFormed(each) : each));
}

/** PostgreSQL's JSON refuses half a surrogate pair. */
function wellFormed(text: string): string {
  return text.replace(/\p{Surrogate}/gu, '\ufffd');
}

function givenRows(table: string): string {
  return `json_populate_recordset(json_populate_record(null::"${table}", $1), $2) as given`;
}

function quoted(columns: string[]): string {
  return columns.map((column) => `"${column}"`).join(', ');
}
