import { mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { migrate } from '../../store/migrate.ts';
import { openSqlite } from '../../store/sqlite.ts';
import { MIGRATIONS } from './migrations.ts';
import type { BillingDb, Tables } from './tables.ts';

export const STORE_FILE = 'billing.db';

/** 40 MB. One batch changes about a thousand pages, and the next ones change many of the same. */
const CHECKPOINT_PAGES = 10_000;

/** Opens the store in billing's data folder, making or upgrading it first. Several processes may have it open. */
export async function openStore(dataDir: string): Promise<BillingDb> {
  mkdirSync(dataDir, { recursive: true, mode: 0o700 });
  const db = openSqlite<Tables>(join(dataDir, STORE_FILE), { checkpointPages: CHECKPOINT_PAGES });
  try {
    await migrate(db, 'billing', MIGRATIONS);
  } catch (error) {
    await db.destroy();
    throw error;
  }
  return db;
}
