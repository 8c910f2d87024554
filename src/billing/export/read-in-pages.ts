import { setImmediate as nextTurn } from 'node:timers/promises';
import type { SelectQueryBuilder } from 'kysely';
import { waitForWriters } from '../../store/wait-for-writers.ts';
import type { RecordQuery, RecordTable, RowOf } from '../catalogue/records.ts';
import type { BillingDb, Tables } from '../data/tables.ts';

/** An event may hold 64 kB of JSON. */
const PAGE_ROWS = 200;

/**
 * The rows that were stored before the first read, oldest first. Each page is a short query of its own that goes on
 * from the last row, so a slow download holds no transaction open, and new rows shift nothing.
 */
export async function* readInPages<Table extends RecordTable, Item>(
  db: BillingDb,
  table: Table,
  matches: SelectQueryBuilder<Tables, Table, RowOf<Table>>,
  expand: (db: BillingDb, rows: RowOf<Table>[]) => Promise<Item[]>,
): AsyncGenerator<Item[], void> {
  const newest = db.selectFrom(table as RecordTable).select(({ fn }) => fn.max('seq').as('seq'));
  const end = (await newest.executeTakeFirst())?.seq ?? 0;
  // Another host may have yet to commit rows below that, of which the first pages would miss some.
  await waitForWriters(db, table);
  const query = (matches as unknown as RecordQuery<{ seq: number }>).where('seq', '<=', end);
  for (let after = 0; ; ) {
    const rows = await query.where('seq', '>', after).orderBy('seq').limit(PAGE_ROWS).execute();
    const last = rows.at(-1);
    if (!last) return;
    after = last.seq;
    yield await expand(db, rows as RowOf<Table>[]);
    // SQLite answers at once, so a fast client would otherwise keep all other requests waiting.
    await nextTurn();
  }
}
