import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { tryLock } from '../../store/file-lock.ts';
import type { AppKeys } from '../app-state.ts';
import type { ClusterConfig } from '../cluster/config.ts';
import { readControlFile } from '../control/control-file.ts';
import { HostError, messageOf } from '../host-error.ts';
import { ComponentRecords } from './component-records.ts';
import type { DataFolder } from './data-folder.ts';
import { openEmbeddedStore, openSharedStore, type SharedStoreOptions } from './host-store.ts';
import type { HostDb } from './schema.ts';
import { SettingRecords } from './setting-records.ts';

/** An app's data. One process at a time may have its folder open. */
export interface HostData {
  folder: DataFolder;
  /** Set if other hosts may share `db`. */
  cluster: ClusterConfig | undefined;
  db: HostDb;
  keys: AppKeys;
  settings: SettingRecords;
  components: ComponentRecords;
  /** Why PostgreSQL is away, while it is. */
  readonly outage: Error | undefined;
  /** The listener gets each new value of `outage`, until the function that this gives is called. */
  onOutage(listener: (outage: Error | undefined) => void): () => void;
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

export async function openHostData(
  folder: DataFolder,
  cluster?: ClusterConfig,
  shared: Omit<SharedStoreOptions, 'onOutage'> = {},
): Promise<HostData> {
  createFolder(folder);
  const lock = tryLock(folder.lock);
  if (!lock) throw new DataFolderInUseError(folder, cluster !== undefined);

  const listeners = new Set<(outage: Error | undefined) => void>();
  let outage: Error | undefined;
  const onOutage = (cause: Error | undefined): void => {
    outage = cause;
    for (const listener of listeners) listener(cause);
  };
  try {
    const opening = cluster ? openSharedStore(folder, cluster, { ...shared, onOutage }) : openEmbeddedStore(folder);
    const { db, keys, seal } = await opening;
    return {
      folder,
      cluster,
      db,
      keys,
      settings: new SettingRecords(db, seal),
      components: new ComponentRecords(db),
      get outage() {
        return outage;
      },
      onOutage(listener) {
        listeners.add(listener);
        return () => listeners.delete(listener);
      },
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
