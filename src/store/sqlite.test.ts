import { join } from 'node:path';
import { sql } from 'kysely';
import { expect, onTestFinished, test } from 'vitest';
import { tempFolder } from '../../test/support/folders.ts';
import { openSqlite } from './sqlite.ts';

test('a transaction that fills the disk fails with that cause, and the next one works', async () => {
  const db = openSqlite<{ notes: { text: string } }>(join(tempFolder(), 'test.db'));
  onTestFinished(() => db.destroy());
  await db.schema.createTable('notes').addColumn('text', 'text').execute();
  await sql`pragma max_page_count = 10`.execute(db);
  const store = (text: string) => db.transaction().execute((trx) => trx.insertInto('notes').values({ text }).execute());

  await expect(store('x'.repeat(100_000))).rejects.toMatchObject({ code: 'SQLITE_FULL' });
  await store('short');
  expect(await db.selectFrom('notes').selectAll().execute()).toEqual([{ text: 'short' }]);
});
