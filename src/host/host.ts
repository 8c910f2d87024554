import type { App, Mode } from '../manifest/app.ts';
import { formatProblem } from '../manifest/problem.ts';
import { explainListenError, localOrigin } from './addresses.ts';
import { openControlPort } from './control/control-server.ts';
import { hostOperations } from './control/operations.ts';
import type { DataFolder } from './data/data-folder.ts';
import { openHostData } from './data/host-data.ts';
import { CATALOGUE_ROUTE } from './events/catalogue.ts';
import type { EventBus } from './events/event-bus.ts';
import { openEventBus } from './events/open-event-bus.ts';
import { openGateway } from './gateway/gateway.ts';
import { AppLogs } from './logs/app-logs.ts';
import type { LogLine } from './logs/log-line.ts';
import { observeTogether } from './observe-together.ts';
import type { OpenServicePort } from './service-port.ts';
import { AppSettings } from './supervisor/app-settings.ts';
import { Composition } from './supervisor/composition.ts';
import type { SupervisorLimits } from './supervisor/context.ts';
import { Roster } from './supervisor/roster.ts';
import { Supervisor } from './supervisor/supervisor.ts';

export interface HostOptions {
  appDir: string;
  folder: DataFolder;
  mode: Mode;
  port: number;
  host: string;
  /** The public origin, where it is not the address that the gateway listens on. */
  url?: string;
  trustProxy: boolean;
  limits: SupervisorLimits;
  logFileBytes: number;
  print(line: LogLine): void;
  preload: string;
  openServicePort: OpenServicePort;
}

export interface Host {
  url: string;
  logs: AppLogs;
  events: EventBus;
  roster: Roster;
  supervisor: Supervisor;
  /** Lets requests finish, stops every component, and frees the data folder. */
  close(): Promise<void>;
}

/** Opens an app's data and ports. Its components start with `supervisor.startAll()`. */
export async function openHost(options: HostOptions): Promise<Host> {
  const { appDir, folder, mode, limits, host, port } = options;
  const closers: (() => unknown)[] = [];
  const close = async (): Promise<void> => {
    for (const closer of closers.splice(0).reverse()) await closer();
  };

  try {
    const data = await openHostData(folder);
    const logs = new AppLogs(folder, options.logFileBytes, options.print);
    closers.push(
      () => data.close(),
      () => logs.close(),
    );
    const composition = new Composition(appDir, mode, data.components);
    const app = await composition.resolve();
    await data.components.saveAppDir(app.dir);

    const events = openEventBus(app, folder, limits, logs);
    closers.push(() => events.close());
    const service = await options.openServicePort({ keys: data.keys, events, logger: logs });
    closers.push(() => service.close());
    const gateway = await openGateway({
      port,
      host,
      trustProxy: options.trustProxy,
      keys: data.keys,
      logger: logs,
      routes: [CATALOGUE_ROUTE],
    }).catch((error: unknown) => {
      throw explainListenError(error, host, port);
    });
    // Components stop after the gateway has closed, so that requests in flight can finish.
    let supervisor: Supervisor | undefined;
    closers.push(
      () => supervisor?.stopAll(),
      () => gateway.close(limits.stopTimeoutMs),
    );

    const gatewayUrl = localOrigin(host, gateway.port);
    const url = options.url ?? gatewayUrl;
    const links = {
      servicePort: service.port,
      gatewayUrl,
      preload: options.preload,
      variables: await service.variables(),
    };
    const settings = await AppSettings.load(data.settings, logs.redactor);
    const roster = new Roster(app, {
      data,
      logs,
      settings,
      mode,
      limits,
      appUrl: url,
      links,
      // A process is stopped only once it has finished both its requests and the event in hand.
      ports: { gateway: observeTogether(gateway, events), service },
    });
    roster.checkSettings(...app.components);
    for (const warning of [...warningsAbout(app), ...(await composition.notices(app))]) logs.warn(warning);

    supervisor = new Supervisor(roster, composition);
    roster.publish();
    const control = await openControlPort(hostOperations(roster, supervisor, events), folder, url);
    // Status stays available while components stop, but the file must go before the lock does.
    closers.splice(1, 0, () => control.close());
    return { url, logs, events, roster, supervisor, close };
  } catch (error) {
    await close();
    throw error;
  }
}

function warningsAbout(app: App): string[] {
  const restricted = app.components.filter(({ manifest }) =>
    manifest.interfaces
      .flatMap(({ services = [] }) => services)
      .some(
        ({ name, config = {} }) =>
          name === 'auth' && (config.blockUnauthenticated || (config.whoCanAccess ?? 'all') !== 'all'),
      ),
  );
  return [
    ...app.warnings.map(formatProblem),
    ...restricted.map(
      ({ name }) =>
        `${name}: its auth service restricts access, but this version has no sign-in, so anyone can reach it.`,
    ),
  ];
}
