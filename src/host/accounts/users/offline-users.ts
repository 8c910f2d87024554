import { existsSync } from 'node:fs';
import { HttpError } from '../../../http/http-error.ts';
import { readClusterConfig } from '../../cluster/config.ts';
import type { DataFolder } from '../../data/data-folder.ts';
import { openHostData } from '../../data/host-data.ts';
import { openSharedStore } from '../../data/host-store.ts';
import { HostError } from '../../host-error.ts';
import { AccountStore } from '../account-store.ts';
import { type UserOperations, userOperations } from './user-operations.ts';

/** Works on an app's users while no host runs here. The next host to look publishes the events that this causes. */
export async function withOfflineUsers<T>(folder: DataFolder, use: (users: UserOperations) => Promise<T>): Promise<T> {
  const cluster = readClusterConfig();
  if (!cluster && !existsSync(folder.store) && !existsSync(folder.clusterMark)) {
    throw new HostError(`No app has been started on ${folder.root}. Start it once, or name it with --app or --data.`);
  }
  const data = await (cluster ? openSharedStore(folder, cluster, { mustExist: true }) : openHostData(folder));
  try {
    return await use(userOperations(new AccountStore(data), 'command'));
  } catch (error) {
    throw error instanceof HttpError ? new HostError(error.message) : error;
  } finally {
    await ('close' in data ? data.close() : data.db.destroy());
  }
}
