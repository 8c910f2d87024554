// What the tables of objects with an id have in common.
import { createHash } from 'node:crypto';
import type { Selectable, SelectQueryBuilder, Updateable } from 'kysely';
import { isAmong, updateRows } from '../../store/dialect.ts';
import { newId } from '../data/ids.ts';
import type { BillingDb, Mode, Tables } from '../data/tables.ts';
import { Refusal } from '../refusal.ts';

export type RecordTable = { [Name in keyof Tables]: Tables[Name] extends { id: string } ? Name : never }[keyof Tables];
export type RowOf<Table extends RecordTable> = Selectable<Tables[Table]>;

/** A query on any of these tables, which can name only the columns that all have. */
export type RecordQuery<Row> = SelectQueryBuilder<
  { record: { id: string; seq: number; livemode: Mode } },
  'record',
  Row
>;

/** What a new record takes from the request that makes it. */
export interface Origin {
  livemode: Mode;
  /** A retry has the same key, and gets the record of the first attempt. */
  requestKey: string | null;
}

export function findRecord<Table extends RecordTable>(
  db: BillingDb,
  table: Table,
  livemode: Mode,
  id: string,
): Promise<RowOf<Table> | undefined> {
  const query = allOf(db, table).where('id', '=', id).where('livemode', '=', livemode);
  return query.executeTakeFirst() as Promise<RowOf<Table> | undefined>;
}

/** Reads the rows in one query, and gives a way to get each by its id. */
export async function lookUp<Table extends RecordTable>(
  db: BillingDb,
  table: Table,
  ids: (string | null)[],
): Promise<(id: string) => RowOf<Table>> {
  const wanted = [...new Set(ids)].filter((id) => id !== null);
  const rows =
    wanted.length > 0
      ? await allOf(db, table)
          .where(isAmong(db, 'id', wanted))
          .execute()
      : [];
  const byId = new Map(rows.map((row) => [row.id, row]));
  return (id) => byId.get(id) as RowOf<Table>;
}

/** A field that is undefined stays as it is. */
export async function updateRecord<Table extends RecordTable>(
  db: BillingDb,
  table: Table,
  id: string,
  changes: Updateable<Tables[Table]>,
): Promise<RowOf<Table>> {
  const given = Object.entries(changes).filter(([, value]) => value !== undefined);
  const row = { ...Object.fromEntries(given), id, updated_at: Date.now() };
  await updateRows(db, table as RecordTable, 'id', [row]);
  return allOf(db, table).where('id', '=', id).executeTakeFirstOrThrow() as Promise<RowOf<Table>>;
}

/** The columns that every new record has. Its id follows from the request's key, if there is one. */
export function newRecord(kind: Parameters<typeof newId>[0], { livemode, requestKey }: Origin) {
  const now = Date.now();
  const digest = requestKey && createHash('sha256').update(`${kind} ${livemode} ${requestKey}`).digest('hex');
  const id = digest ? newId(kind).replace(/_.*/, `_${digest.slice(0, 25)}`) : newId(kind);
  return { id, livemode, created_at: now, updated_at: now };
}

export function notFound(kind: string, field: string, reference: string): Refusal {
  const message = `${field} names no ${kind} in this mode: ${JSON.stringify(reference.slice(0, 255))}.`;
  return new Refusal(404, `${kind}_not_found`, message, field);
}

function allOf(db: BillingDb, table: RecordTable): RecordQuery<{ id: string }> {
  return db.selectFrom(table).selectAll() as unknown as RecordQuery<{ id: string }>;
}
