import type { AccountStore } from '../accounts/account-store.ts';
import type { UserOperations } from '../accounts/users/user-operations.ts';
import type { Operations } from '../control/operations.ts';
import type { DataFolder } from '../data/data-folder.ts';
import type { AppLogs } from '../logs/app-logs.ts';
import type { Metrics } from '../metrics/metrics.ts';
import type { Streams } from './streams.ts';

/** The parts of the host that the console's routes work with. */
export interface ConsoleContext {
  /** Users are left out, since what may be done to them depends on who asks. */
  operations: Omit<Operations, keyof UserOperations>;
  accounts: AccountStore;
  metrics: Metrics;
  logs: AppLogs;
  folder: DataFolder;
  streams: Streams;
  /** Only on several machines. */
  hostName?: string;
}
