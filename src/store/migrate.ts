import type { Kysely } from 'kysely';
import { lockInTransaction } from './advisory-lock.ts';
import { StoreError } from './store-error.ts';

/** One step of a schema. A released step is never edited: its place in the list is the version that it leads to. */
export type Migration = (db: Kysely<unknown>) => Promise<void>;

interface VersionTable {
  schema_versions: { name: string; version: number };
}

/** Brings the named schema up to date in one transaction, and refuses one that a later release wrote. */
export async function migrate<Tables>(db: Kysely<Tables>, name: string, steps: readonly Migration[]): Promise<void> {
  await (db as unknown as Kysely<VersionTable>).transaction().execute(async (trx) => {
    // One lock for all schemas, because they share this table, and even `if not exists` fails in a race.
    await lockInTransaction<VersionTable>(trx, 'migrations');
    await trx.schema
      .createTable('schema_versions')
      .ifNotExists()
      .addColumn('name', 'text', (column) => column.primaryKey())
      .addColumn('version', 'integer', (column) => column.notNull())
      .execute();
    const row = await trx.selectFrom('schema_versions').select('version').where('name', '=', name).executeTakeFirst();
    const found = row?.version ?? 0;
    if (found === steps.length) return;
    if (found > steps.length) {
      throw new StoreError(
        `The ${name} store is in format ${found}, and this Blockyard knows formats up to ${steps.length}. Upgrade Blockyard; the data was left as it is.`,
      );
    }

    for (const step of steps.slice(found)) await step(trx as unknown as Kysely<unknown>);
    await trx
      .insertInto('schema_versions')
      .values({ name, version: steps.length })
      .onConflict((conflict) => conflict.column('name').doUpdateSet({ version: steps.length }))
      .execute();
  });
}
