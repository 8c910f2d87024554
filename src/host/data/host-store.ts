// Opens the host's store, and refuses whatever would give an existing app new keys: those would silently cut its
// components off from all that they encrypted with the old ones.
import { existsSync, readFileSync, statSync } from 'node:fs';
import type { Cipher } from '../../identity/cipher.ts';
import { migrate } from '../../store/migrate.ts';
import { openPostgres, type PostgresOptions } from '../../store/postgres.ts';
import { replaceFile } from '../../store/replace-file.ts';
import { openSqlite } from '../../store/sqlite.ts';
import type { AppKeys } from '../app-state.ts';
import { CLUSTER_VARIABLES, type ClusterConfig } from '../cluster/config.ts';
import { HostError } from '../host-error.ts';
import type { DataFolder } from './data-folder.ts';
import { createKeysOnce, hasKeys, readKeys, sealFromFile, sealWith } from './keys.ts';
import { type HostDb, type HostTables, hostMigrations } from './schema.ts';

const POOL: PostgresOptions = { idleTransactionMs: 10_000, queryTimeoutMs: 30_000 };
const INSUFFICIENT_PRIVILEGE = '42501';

export interface HostStore {
  db: HostDb;
  keys: AppKeys;
  /** For whatever else the store keeps secret. */
  seal: Cipher;
}

export interface SharedStoreOptions extends Pick<PostgresOptions, 'onOutage'> {
  /** Refuses an empty database, where a new app would otherwise be made. */
  mustExist?: boolean;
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

export async function openSharedStore(
  folder: DataFolder,
  cluster: ClusterConfig,
  { onOutage, mustExist }: SharedStoreOptions = {},
): Promise<HostStore> {
  return closingOnFailure(await openPostgres<HostTables>(cluster.databaseUrl, { ...POOL, onOutage }), async (db) => {
    await migrate(db, 'host', hostMigrations).catch(explainPrivileges);
    const seal = sealWith(cluster.secret);
    if (!(await hasKeys(db))) {
      await refuseHalfMigrated(db);
      refuseNewApp(folder);
      if (mustExist) throw new HostError('The database holds no app. Start one, or correct BLOCKYARD_DATABASE_URL.');
      await createKeysOnce(db, seal);
    }
    const wrongSeal =
      "BLOCKYARD_SECRET does not open the app's keys in the database. Set the one that the app's first host was started with.";
    const keys = await readKeys(db, seal, wrongSeal);
    await markFolder(folder, keys.app.did);
    return { db, seal, keys };
  });
}

/** `blockyard migrate` commits the keys last, so only a database without them can be half-migrated. */
async function refuseHalfMigrated(db: HostDb): Promise<void> {
  if (!(await db.selectFrom('facts').select('name').where('name', '=', 'migrating_app').executeTakeFirst())) return;
  throw new HostError(
    'An app is being moved into this database, or its move was cut short. Let "blockyard migrate" finish, or run it again.',
  );
}

function refuseNewApp(folder: DataFolder): void {
  if (existsSync(folder.clusterMark)) {
    throw new HostError(
      `The database is empty, but ${folder.root} belongs to an app that was in one. Correct BLOCKYARD_DATABASE_URL or restore the database. For a new app, choose another folder with --data.`,
    );
  }
  if (hasEmbeddedStore(folder)) {
    throw new HostError(
      `${folder.root} holds an app, and the database is empty. Move the app into it with: blockyard migrate. For a new app, choose another folder with --data.`,
    );
  }
}

/** Ties the folder to the app in the database, unless it is another's. */
async function markFolder(folder: DataFolder, app: string): Promise<void> {
  const marked = markedApp(folder);
  const owner = marked ?? (hasEmbeddedStore(folder) ? await embeddedApp(folder) : app);
  if (owner !== app) {
    throw new HostError(
      `${folder.root} belongs to the app ${owner}, but the database holds ${app}. Correct BLOCKYARD_DATABASE_URL, or choose another folder with --data.`,
    );
  }
  if (marked || !existsSync(folder.root)) return;
  replaceFile(folder.clusterMark, `${JSON.stringify({ version: 1, app })}\n`, { durable: true });
}

function markedApp({ clusterMark }: DataFolder): string | undefined {
  if (!existsSync(clusterMark)) return undefined;
  try {
    return String(JSON.parse(readFileSync(clusterMark, 'utf8')).app);
  } catch (cause) {
    throw new HostError(`${clusterMark} cannot be read. Delete it, and the next start writes it again.`, { cause });
  }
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
  if (error.code !== INSUFFICIENT_PRIVILEGE) throw error;
  throw new HostError(
    `The user in BLOCKYARD_DATABASE_URL cannot make the app's tables (${error.message}). Make it the owner of the database.`,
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
