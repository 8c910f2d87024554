import { sql } from 'kysely';
import { openPostgres } from '../../store/postgres.ts';
import { StoreError } from '../../store/store-error.ts';
import { MIGRATIONS } from './migrations.ts';
import { SCHEMA_NAME } from './open-store.ts';
import type { BillingDb, Tables } from './tables.ts';

const UNDEFINED_TABLE = '42P01';

/** Opens the shared store as it is, since hosts may be running on it. A query may take any time. */
export async function openSharedStoreToRead(url: string): Promise<BillingDb> {
  const db = await openPostgres<Tables>(url);
  try {
    checkVersion(await versionOf(db));
    return db;
  } catch (error) {
    await db.destroy();
    throw error;
  }
}

async function versionOf(db: BillingDb): Promise<number | undefined> {
  try {
    const query = sql<{ version: number }>`select version from schema_versions where name = ${SCHEMA_NAME}`;
    return (await query.execute(db)).rows[0]?.version;
  } catch (error) {
    if ((error as { code?: string }).code === UNDEFINED_TABLE) return undefined;
    throw error;
  }
}

function checkVersion(version: number | undefined): void {
  if (version === MIGRATIONS.length) return;
  throw new StoreError(
    version === undefined
      ? 'The database holds no billing data. Name that of an app that has run billing, in BLOCKYARD_DATABASE_URL.'
      : `Billing's data is in format ${version}, and this Blockyard reads format ${MIGRATIONS.length}. Use the version that the hosts run.`,
  );
}
