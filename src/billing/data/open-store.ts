import { existsSync, mkdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { migrate } from '../../store/migrate.ts';
import { openPostgres, type PostgresOptions } from '../../store/postgres.ts';
import { replaceFile } from '../../store/replace-file.ts';
import { openSqlite } from '../../store/sqlite.ts';
import { StoreError } from '../../store/store-error.ts';
import { MIGRATIONS } from './migrations.ts';
import type { BillingDb, Tables } from './tables.ts';

export const STORE_FILE = 'billing.db';
export const SCHEMA_NAME = 'billing';
/** Says that there has been a ledger, so that no new one is made in which every balance would be 0. */
const MARK_FILE = 'has-ledger';

/** 40 MB. One batch changes about a thousand pages, and the next ones change many of the same. */
const CHECKPOINT_PAGES = 10_000;
/** A host that freezes or vanishes within a transaction holds its customers for `idleTransactionMs`. */
const POOL: PostgresOptions = { maxConnections: 10, idleTransactionMs: 10_000, queryTimeoutMs: 30_000 };

/** Opens the store in billing's data folder, making or upgrading it first. Several processes may have it open. */
export async function openStore(dataDir: string): Promise<BillingDb> {
  refuseLostLedger(dataDir);
  mkdirSync(dataDir, { recursive: true, mode: 0o700 });
  const db = openSqlite<Tables>(join(dataDir, STORE_FILE), { checkpointPages: CHECKPOINT_PAGES });
  try {
    await upgradeStore(db);
  } catch (error) {
    await db.destroy();
    throw error;
  }
  return db;
}

export function refuseLostLedger(dataDir: string): void {
  const [file, mark] = [join(dataDir, STORE_FILE), join(dataDir, MARK_FILE)];
  if (existsSync(mark) && !statSync(file, { throwIfNoEntry: false })?.size) {
    throw new StoreError(
      `${file} is missing or empty. Restore it from a backup, or delete ${mark} to start a new ledger.`,
    );
  }
}

/** For the running component, which alone marks the folder. */
export async function openOwnStore(dataDir: string): Promise<BillingDb> {
  const mark = join(dataDir, MARK_FILE);
  const db = await openStore(dataDir);
  if (!existsSync(mark)) replaceFile(mark, '', { durable: true });
  return db;
}

/** Opens the store that all hosts share in PostgreSQL, making or upgrading it first. */
export async function openSharedStore(url: string, options: PostgresOptions = {}): Promise<BillingDb> {
  // Apart from the pool, because an upgrade may take longer than any query should.
  const upgrading = await openPostgres<Tables>(url, { idleTransactionMs: POOL.idleTransactionMs });
  await upgradeStore(upgrading).finally(() => upgrading.destroy());
  return openPostgres<Tables>(url, { ...POOL, ...options });
}

/** Makes billing's tables, or brings them up to date. */
export function upgradeStore(db: BillingDb): Promise<void> {
  return migrate(db, SCHEMA_NAME, MIGRATIONS);
}
