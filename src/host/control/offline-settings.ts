import { readClusterConfig } from '../cluster/config.ts';
import { secretsOf } from '../cluster/secrets.ts';
import type { DataFolder } from '../data/data-folder.ts';
import { openHostData } from '../data/host-data.ts';
import { DEFAULT_LIMITS, DEFAULT_LOG_BYTES } from '../defaults.ts';
import { AppLogs } from '../logs/app-logs.ts';
import { AppSettings } from '../supervisor/app-settings.ts';
import { Composition } from '../supervisor/composition.ts';
import { Roster } from '../supervisor/roster.ts';
import { type SettingOperations, settingOperations } from './operations.ts';

export interface OfflineOptions {
  folder: DataFolder;
  /** Without it, the app that last used the data, or else the working directory. */
  appDir?: string;
  preload: string;
  /** Refuses an empty PostgreSQL database: a new app in it would be in the way of `blockyard migrate`. */
  mustExist: boolean;
}

/** Works on an app's settings while no host runs, and keeps one from starting meanwhile. */
export async function withOfflineSettings<T>(
  options: OfflineOptions,
  use: (operations: SettingOperations) => Promise<T>,
): Promise<T> {
  const data = await openHostData(options.folder, readClusterConfig(), { mustExist: options.mustExist });
  const logs = new AppLogs(options.folder, DEFAULT_LOG_BYTES, () => {});
  logs.redactor.add(secretsOf(data.cluster));
  try {
    const appDir = options.appDir ?? (await data.components.appDir()) ?? process.cwd();
    // Development mode asks the least of the files, and settings may well be made before the first build.
    const app = await new Composition(appDir, 'development', data.components).resolve();
    const settings = await AppSettings.load(data.settings, logs.redactor);
    const links = { servicePort: 0, gatewayUrl: '', preload: options.preload, variables: {} };
    const roster = new Roster(app, {
      data,
      logs,
      settings,
      mode: 'production',
      limits: DEFAULT_LIMITS,
      appUrl: '',
      links,
    });
    return await use(settingOperations(roster));
  } finally {
    await logs.close();
    await data.close();
  }
}
