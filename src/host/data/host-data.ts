import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { tryLock } from '../../store/file-lock.ts';
import type { AppKeys } from '../app-state.ts';
import type { ClusterConfig } from '../cluster/config.ts';
import { readControlFile } from '../control/control-file.ts';
import { HostError, messageOf } from '../host-error.ts';
import { ComponentRecords } from './component-records.ts';
import type { DataFolder } from './data-folder.ts';
import { openEmbeddedStore, openSharedStore } from './host-store.ts';
import type { HostDb } from './schema.ts';
import { SettingRecords } from './setting-records.ts';

type OutageListener = (outage: Error | undefined) => void;

/** An app's data. One process at a time may have its folder open. */
export interface HostData {
  folder: DataFolder;
  /** Set if other hosts may share `db`. */
  cluster: ClusterConfig | undefined;
  db: HostDb;
  keys: AppKeys;
  settings: SettingRecords;
  components: ComponentRecords;
  /** The listener gets the cause when PostgreSQL goes away, and nothing when it is back. */
  onOutage(listener: OutageListener): void;
  close(): Promise<void>;
}

export class DataFolderInUseError extends HostError {
  constructor(folder: DataFolder, isClustered = false) {
    const other = readControlFile(folder);
    const who = other ? `Another host (process ${other.pid}, at ${other.url})` : 'Another blockyard process';
    const cure = isClustered
      ? "Give each host a folder of its own with --data, and share the components' data with --shared-data."
      : 'Stop it, or choose another folder with --data.';
    super(`${who} is already using ${folder.root}. ${cure}`);
  }
}

export async function openHostData(folder: DataFolder, cluster?: ClusterConfig): Promise<HostData> {
  createFolder(folder);
  const lock = tryLock(folder.lock);
  if (!lock) throw new DataFolderInUseError(folder, cluster !== undefined);

  const listeners: OutageListener[] = [];
  const report: OutageListener = (outage) => {
    for (const listener of listeners) listener(outage);
  };
  try {
    const { db, keys, seal } = await (cluster ? openSharedStore(folder, cluster, report) : openEmbeddedStore(folder));
    return {
      folder,
      cluster,
      db,
      keys,
      settings: new SettingRecords(db, seal),
      components: new ComponentRecords(db),
      onOutage: (listener) => void listeners.push(listener),
      close: () => db.destroy().finally(() => lock.release()),
    };
  } catch (error) {
    lock.release();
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
