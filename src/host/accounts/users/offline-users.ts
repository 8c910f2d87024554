import { HttpError } from '../../../http/http-error.ts';
import type { DataFolder } from '../../data/data-folder.ts';
import { openHostData } from '../../data/host-data.ts';
import { HostError } from '../../host-error.ts';
import { AccountStore } from '../account-store.ts';
import { type UserOperations, userOperations } from './user-operations.ts';

/** Works on an app's users while no host runs. The events that this causes are published at the next start. */
export async function withOfflineUsers<T>(folder: DataFolder, use: (users: UserOperations) => Promise<T>): Promise<T> {
  const data = await openHostData(folder);
  try {
    return await use(userOperations(new AccountStore(data), 'command'));
  } catch (error) {
    throw error instanceof HttpError ? new HostError(error.message) : error;
  } finally {
    await data.close();
  }
}
