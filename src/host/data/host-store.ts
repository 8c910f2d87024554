// Opens the host's store, and refuses whatever would give an existing app new keys: those would silently cut its
// components off from all that they encrypted with the old ones.
import { existsSync, statSync } from 'node:fs';
import type { Cipher } from '../../identity/cipher.ts';
import { withLock } from '../../store/advisory-lock.ts';
import { migrate } from '../../store/migrate.ts';
import { openPostgres, type PostgresOptions } from '../../store/postgres.ts';
import { openSqlite } from '../../store/sqlite.ts';
import type { AppKeys } from '../app-state.ts';
import { CLUSTER_VARIABLES, type ClusterConfig } from '../cluster/config.ts';
import { HostError } from '../host-error.ts';
import { readMarks, refuseOtherApp, writeMark } from './app-marks.ts';
import type { DataFolder } from './data-folder.ts';
import { createKeysOnce, hasKeys, readKeys, sealFromFile, sealWith } from './keys.ts';
import { type HostDb, type HostTables, hostMigrations } from './schema.ts';

const POOL: PostgresOptions = { idleTransactionMs: 10_000, queryTimeoutMs: 30_000 };
const INSUFFICIENT_PRIVILEGE = '42501';
const TABLE_EXISTS = '42P07';
const NO_SUCH_TABLE_OR_COLUMN = ['42P01', '42703'];
const WRONG_SECRET =
  "BLOCKYARD_SECRET does not open the app's keys in the database. Set the one that the app's first host was started with.";

export interface HostStore {
  db: HostDb;
  keys: AppKeys;
  /** For whatever else the store keeps secret. */
  seal: Cipher;
}

export interface SharedStoreOptions extends Pick<PostgresOptions, 'onOutage'> {
  /** Refuses an empty database, where a new app would otherwise be made. */
  mustExist?: boolean;
  /** The folder for the components' data, which every host has. */
  sharedData?: string;
}

export async function openEmbeddedStore(folder: DataFolder): Promise<HostStore> {
  const { root, store, sealingKey, appData, clusterMark } = folder;
  if (existsSync(clusterMark)) {
    const cure = hasEmbeddedStore(folder)
      ? `To go back to the app as it was before it moved, delete ${clusterMark}.`
      : 'For a new app on one machine, choose another folder with --data.';
    throw new HostError(
      `${root} belongs to an app that keeps its data in PostgreSQL. Set ${CLUSTER_VARIABLES.join(', ')}. ${cure}`,
    );
  }
  if (!hasEmbeddedStore(folder) && existsSync(folder.restoreStage)) {
    throw new HostError(`A restore into ${root} was cut short. Run "blockyard restore" again.`);
  }
  if (!hasEmbeddedStore(folder) && existsSync(sealingKey) && existsSync(appData)) {
    throw new HostError(
      `${store} is missing or empty, but the folder holds an app's data. Restore the file from a backup, or move ${root} away to start afresh.`,
    );
  }

  return closingOnFailure(openSqlite<HostTables>(store), async (db) => {
    await migrate(db, 'host', hostMigrations);
    const seal = await sealFromFile(db, sealingKey);
    if (!(await hasKeys(db))) await createKeysOnce(db, seal);
    const wrongSeal = `${sealingKey} does not open the app's keys. Restore the one that was made with this store.`;
    return { db, seal, keys: await readKeys(db, seal, wrongSeal) };
  });
}

/** Migrates only once all checks have passed, so that a host that is refused leaves the database as it was. */
export async function openSharedStore(
  folder: DataFolder,
  cluster: ClusterConfig,
  { onOutage, mustExist, sharedData }: SharedStoreOptions = {},
): Promise<HostStore> {
  // Before the database, since a host that starts beside this one makes the keys and then the marks.
  const marks = readMarks(folder, sharedData);
  return closingOnFailure(await openPostgres<HostTables>(cluster.databaseUrl, { ...POOL, onOutage }), async (db) => {
    const seal = sealWith(cluster.secret);
    const found = (await hasKeys(db).catch(unlessNoTables)) ? await readKeys(db, seal, WRONG_SECRET) : undefined;
    if (!found) await refuseHalfMigrated(db).catch(unlessNoTables);
    for (const mark of marks) refuseOtherApp(mark, found?.app.did);
    if (!marks[0].app && hasEmbeddedStore(folder)) {
      if (!found) throw notMovedYet(folder);
      refuseOtherApp({ ...marks[0], app: await embeddedApp(folder) }, found.app.did);
    }
    if (!found && mustExist) {
      throw new HostError('The database holds no app. Start one, or correct BLOCKYARD_DATABASE_URL.');
    }

    await upgradeTables(cluster.databaseUrl);
    if (!found) await createKeysOnce(db, seal);
    const keys = found ?? (await readKeys(db, seal, WRONG_SECRET));
    for (const mark of marks.filter(({ app }) => !app)) {
      await withLock(db, 'marks', async () => writeMark(mark, keys.app.did));
    }
    return { db, seal, keys };
  });
}

/** Apart from the pool, because an upgrade, or the wait for another host's, may take longer than any query should. */
async function upgradeTables(url: string): Promise<void> {
  const db = await openPostgres<HostTables>(url, { idleTransactionMs: POOL.idleTransactionMs });
  await migrate(db, 'host', hostMigrations)
    .catch(explainPrivileges)
    .finally(() => db.destroy());
}

function unlessNoTables(error: NodeJS.ErrnoException): undefined {
  return NO_SUCH_TABLE_OR_COLUMN.includes(error.code ?? '') ? undefined : explainPrivileges(error);
}

/** `blockyard migrate` commits the keys last, so only a database without them can be half-migrated. */
async function refuseHalfMigrated(db: HostDb): Promise<void> {
  if (!(await db.selectFrom('facts').select('name').where('name', '=', 'migrating_app').executeTakeFirst())) return;
  throw new HostError(
    'An app is being moved into this database, or its move was cut short. Let "blockyard migrate" finish, or run it again.',
  );
}

function notMovedYet({ root }: DataFolder): HostError {
  return new HostError(
    `${root} holds an app, and the database is empty. Move the app into it with: blockyard migrate. For a new app, choose another folder with --data.`,
  );
}

async function embeddedApp(folder: DataFolder): Promise<string> {
  const { db, keys } = await openEmbeddedStore(folder);
  await db.destroy();
  return keys.app.did;
}

function hasEmbeddedStore({ store }: DataFolder): boolean {
  return Boolean(statSync(store, { throwIfNoEntry: false })?.size);
}

export function explainPrivileges(error: NodeJS.ErrnoException): never {
  if (error.code === TABLE_EXISTS) {
    throw new HostError(
      `The database holds another program's tables (${error.message}). Name an empty one in BLOCKYARD_DATABASE_URL.`,
    );
  }
  if (error.code !== INSUFFICIENT_PRIVILEGE) throw error;
  throw new HostError(
    `The user in BLOCKYARD_DATABASE_URL may not make or read the app's tables (${error.message}). Make it the owner of the database.`,
  );
}

async function closingOnFailure(db: HostDb, open: (db: HostDb) => Promise<HostStore>): Promise<HostStore> {
  try {
    return await open(db);
  } catch (error) {
    await db.destroy();
    throw error;
  }
}
