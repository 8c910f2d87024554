import { join } from 'node:path';
import { PRELOAD_PATH } from '../../src/cli/preload-path.ts';
import { openServicePort } from '../../src/compat/service/service-port.ts';
import { DataFolder } from '../../src/host/data/data-folder.ts';
import { DEFAULT_LIMITS, DEFAULT_LOG_BYTES } from '../../src/host/defaults.ts';
import { openHost } from '../../src/host/host.ts';
import { tempFolder } from './folders.ts';

/** Every route below /.well-known/service, as a host that has been put together has them. */
export async function hostRoutes() {
  const appDir = tempFolder({ 'blocklet.yml': 'name: app\ncomponents:\n  - source: { builtin: billing }\n' });
  const host = await openHost({
    appDir,
    folder: new DataFolder(join(appDir, '.blockyard')),
    mode: 'production',
    port: 0,
    host: '127.0.0.1',
    trustProxy: false,
    limits: DEFAULT_LIMITS,
    logFileBytes: DEFAULT_LOG_BYTES,
    print() {},
    preload: PRELOAD_PATH,
    openServicePort,
  });
  await host.close();
  return host.routes;
}
