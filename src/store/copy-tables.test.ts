import { join } from 'node:path';
import { type Kysely, sql } from 'kysely';
import { expect, onTestFinished, test } from 'vitest';
import { tempFolder } from '../../test/support/folders.ts';
import { openStore, usePostgres } from '../../test/support/stores.ts';
import { copyTables, countRows, type Row } from './copy-tables.ts';
import { createKeyedTable, createSequencedTable, exactInteger, insertRows } from './dialect.ts';
import { migrate } from './migrate.ts';
import { openSqlite } from './sqlite.ts';

type Tables = Record<'notes' | 'totals', Row>;

usePostgres();

async function createTables(db: Kysely<unknown>) {
  await createSequencedTable(db, 'notes').addColumn('text', 'text').execute();
  await createKeyedTable(db, 'totals', ['name', 'day'])
    .addColumn('name', 'text')
    .addColumn('day', 'bigint')
    .addColumn('amount', exactInteger(db))
    .execute();
}

async function stores() {
  const [source, target] = [openSqlite<Tables>(join(tempFolder(), 'source.db')), await openStore<Tables>()];
  onTestFinished(() => source.destroy());
  for (const db of [source, target]) await migrate(db, 'test', [createTables]);
  const notes = ['\'"\\ 照片', null, 'a\0b', 'deleted'].map((text) => ({ text }));
  const totals = Array.from({ length: 1201 }, (_, day) => ({
    name: 'aB_é'[day % 4],
    day,
    amount: `${10n ** 30n + 1n}`,
  }));
  await source.transaction().execute(async (trx) => {
    await insertRows(trx, 'notes', notes);
    await insertRows(trx, 'totals', totals);
    await trx.deleteFrom('notes').where('text', '=', 'deleted').execute();
  });
  return { source, target, totals };
}

test('every row arrives, and a sequence goes on above all numbers that were used', async () => {
  const { source, target, totals } = await stores();
  expect(await copyTables(source, target)).toEqual({ notes: 3, totals: 1201 });
  expect(await countRows(source, ['notes'])).toBe(1201);
  await target.insertInto('notes').values({ text: 'new' }).execute();
  expect(await target.selectFrom('totals').selectAll().orderBy('day').execute()).toEqual(totals);
  expect(await target.selectFrom('notes').selectAll().orderBy('seq').execute()).toEqual([
    { seq: 1, text: '\'"\\ 照片' },
    { seq: 2, text: null },
    { seq: 3, text: 'a\ufffdb' },
    { seq: 5, text: 'new' },
  ]);
  await expect(copyTables(source, target)).rejects.toThrow('has rows already');
});

test('one value that arrives changed fails the copy, and nothing is kept', async () => {
  const { source, target } = await stores();
  await sql`create function skim() returns trigger language plpgsql as $$ begin new.amount = new.amount - 1; return new; end $$;
    create trigger skim before insert on totals for each row when (new.day = 700) execute function skim()`.execute(
    target,
  );
  await expect(copyTables(source, target)).rejects.toThrow('does not hold what was copied into totals');
  expect(await target.selectFrom('notes').selectAll().execute()).toEqual([]);
});
