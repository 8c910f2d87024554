import { constants } from 'node:os';
import { setTimeout as sleep } from 'node:timers/promises';
import '../billing/limits.ts'; // Refuses a bad value now, where billing would only crash.
import { openServicePort } from '../compat/service/service-port.ts';
import { linkOrigin } from '../host/accounts/origins.ts';
import { CONSOLE_PAGE } from '../host/console/api-types.ts';
import { reportStatus } from '../host/control/status.ts';
import { type Host, type HostOptions, openHost } from '../host/host.ts';
import { readManifest } from '../manifest/read-manifest.ts';
import { SERVICE_PATH } from '../protocol/service.ts';
import { PRELOAD_PATH } from './preload-path.ts';

const STOP_SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;
/** npm passes on the Ctrl-C that the terminal has sent to us as well, and that echo is no second request. */
const ECHO_MS = 500;

interface RunOptions extends Omit<HostOptions, 'preload' | 'openServicePort'> {
  /** How long the host serves on after a signal, so that a load balancer sees its health turn first. */
  stopDelayMs: number;
}

/** Runs an app in the foreground until a signal stops it. */
export async function runHost({ stopDelayMs, ...options }: RunOptions): Promise<void> {
  // Fails before a data folder is made beside something that is no app.
  readManifest(options.appDir);
  const stopRequested = untilStopSignal();
  const host = await openHost({ ...options, preload: PRELOAD_PATH, openServicePort });
  let isStopping = false;
  void host.supervisor.startAll().then(() => isStopping || announce(host));
  const watcher =
    options.mode === 'development' ? await (await import('../host/dev/watch-app.ts')).watchApp(host) : undefined;

  await stopRequested;
  isStopping = true;
  host.drain();
  const delay = stopDelayMs > 0 ? ` in ${stopDelayMs / 1000} s, so that a load balancer can notice` : '';
  host.logs.info(`Stopping${delay}. Press Ctrl-C again to end everything at once.`);
  await watcher?.close();
  if (stopDelayMs > 0) await sleep(stopDelayMs);
  await host.close();
}

function announce({ roster, logs, url }: Host): void {
  const { name, healthy, components } = reportStatus(roster);
  const down = components.filter(({ status }) => status !== 'running').map((component) => component.name);
  const origin = linkOrigin(url);
  logs.info(`Console for owners and admins: ${origin}${SERVICE_PATH}${CONSOLE_PAGE.path}`);
  // A browser keeps logins apart for the two names.
  if (healthy) logs.info(`${name} is ready at ${url}${origin === url ? '' : ` (to sign in, open ${origin} instead)`}`);
  else logs.warn(`${name} is at ${url} without ${down.join(', ')}. See: blockyard status`);
}

function untilStopSignal(): Promise<void> {
  let firstAt: number | undefined;
  return new Promise((resolve) => {
    for (const signal of STOP_SIGNALS) {
      process.on(signal, () => {
        firstAt ??= Date.now();
        // Each process group's guard ends it when the host is gone.
        if (Date.now() - firstAt > ECHO_MS) process.exit(128 + constants.signals[signal]);
        resolve();
      });
    }
  });
}
