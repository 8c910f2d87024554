import { existsSync, mkdirSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { tryLock } from '../../store/file-lock.ts';
import { migrate } from '../../store/migrate.ts';
import { openSqlite } from '../../store/sqlite.ts';
import type { AppKeys } from '../app-state.ts';
import { readControlFile } from '../control/control-file.ts';
import { HostError, messageOf } from '../host-error.ts';
import { ComponentRecords } from './component-records.ts';
import type { DataFolder } from './data-folder.ts';
import { loadKeys } from './keys.ts';
import { type HostDb, type HostTables, hostMigrations } from './schema.ts';
import { SettingRecords } from './setting-records.ts';

/** An app's data, which one process at a time may have open. */
export interface HostData {
  folder: DataFolder;
  db: HostDb;
  keys: AppKeys;
  settings: SettingRecords;
  components: ComponentRecords;
  close(): Promise<void>;
}

export class DataFolderInUseError extends HostError {
  constructor(folder: DataFolder) {
    const other = readControlFile(folder);
    const who = other ? `Another host (process ${other.pid}, at ${other.url})` : 'Another blockyard process';
    super(`${who} is already using ${folder.root}. Stop it, or choose another folder with --data.`);
  }
}

export async function openHostData(folder: DataFolder): Promise<HostData> {
  createFolder(folder);
  const lock = tryLock(folder.lock);
  if (!lock) throw new DataFolderInUseError(folder);

  let db: HostDb | undefined;
  const close = async (): Promise<void> => {
    await db?.destroy();
    lock.release();
  };
  try {
    refuseLostStore(folder);
    db = openSqlite<HostTables>(folder.store);
    await migrate(db, 'host', hostMigrations);
    const { keys, seal } = await loadKeys(db, folder.sealingKey);
    return { folder, db, keys, settings: new SettingRecords(db, seal), components: new ComponentRecords(db), close };
  } catch (error) {
    await close();
    throw error;
  }
}

function createFolder({ root }: DataFolder): void {
  try {
    const isNew = mkdirSync(root, { recursive: true, mode: 0o700 }) !== undefined;
    if (isNew) writeFileSync(join(root, '.gitignore'), '*\n', { mode: 0o600 });
  } catch (cause) {
    throw new HostError(`Cannot make the data folder ${root} (${messageOf(cause)}). Choose another with --data.`);
  }
}

/** New keys would silently cut the components off from whatever they encrypted with the old ones. */
function refuseLostStore({ root, store, sealingKey, appData }: DataFolder): void {
  const hasStore = Boolean(statSync(store, { throwIfNoEntry: false })?.size);
  if (hasStore || !existsSync(sealingKey) || !existsSync(appData)) return;
  throw new HostError(
    `${store} is missing or empty, but the folder holds an app's data. Restore the file from a backup, or move ${root} away to start afresh.`,
  );
}
