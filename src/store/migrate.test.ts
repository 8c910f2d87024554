import { expect, test } from 'vitest';
import { openStore } from '../../test/support/stores.ts';
import { migrate } from './migrate.ts';

const creating = (table) => (db) => db.schema.createTable(table).addColumn('x', 'text').execute();

async function open() {
  const db = await openStore();
  return { db, tables: async () => (await db.introspection.getTables()).map(({ name }) => name) };
}

test('each step runs once, and a failed upgrade changes nothing', async () => {
  const { db, tables } = await open();
  await migrate(db, 'test', [creating('a')]);
  await expect(migrate(db, 'test', [creating('a'), creating('b'), creating('a')])).rejects.toThrow('already exists');
  expect(await tables()).toEqual(['a', 'schema_versions']);
  await migrate(db, 'test', [creating('a'), creating('b')]);
  expect(await tables()).toEqual(['a', 'b', 'schema_versions']);
});

test('a store from a later release is refused', async () => {
  const { db } = await open();
  await migrate(db, 'test', [creating('a'), creating('b')]);
  await expect(migrate(db, 'test', [creating('a')])).rejects.toThrow(/format 2.*Upgrade Blockyard/);
});
