import { hostname } from 'node:os';
import type { Mode } from '../manifest/app.ts';
import { formatProblem } from '../manifest/problem.ts';
import { type Accounts, openAccounts } from './accounts/accounts.ts';
import { userOperations } from './accounts/users/user-operations.ts';
import { explainListenError, localOrigin } from './addresses.ts';
import { componentChanges } from './cluster/changes.ts';
import type { ClusterConfig } from './cluster/config.ts';
import type { Membership } from './cluster/membership.ts';
import { secretsOf } from './cluster/secrets.ts';
import { useSharedFolder } from './cluster/shared-folder.ts';
import { consoleApiRoutes } from './console/api-routes.ts';
import type { ConsoleContext } from './console/context.ts';
import { CONSOLE_PAGE_ROUTES } from './console/page-routes.ts';
import { Streams } from './console/streams.ts';
import { openControlPort } from './control/control-server.ts';
import { hostOperations } from './control/operations.ts';
import type { DataFolder } from './data/data-folder.ts';
import { openHostData } from './data/host-data.ts';
import { CATALOGUE_ROUTE } from './events/catalogue.ts';
import type { EventBus } from './events/event-bus.ts';
import { openEventBus } from './events/open-event-bus.ts';
import { authWarnings } from './gateway/auth-config.ts';
import { openGateway } from './gateway/gateway.ts';
import type { Route } from './http/route.ts';
import { AppLogs } from './logs/app-logs.ts';
import { HOST_SOURCE, type LogLine } from './logs/log-line.ts';
import { Metrics } from './metrics/metrics.ts';
import { metricsRoute } from './metrics/route.ts';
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
  /** Set for an app on several machines. */
  cluster?: ClusterConfig;
  /** Among the hosts of a cluster. Default: the machine's name and the port. */
  name?: string;
  /** The folder for the components' data, which every host of a cluster has. */
  sharedData?: string;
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
  accounts: Accounts;
  /** Everything that is answered below /.well-known/service. */
  routes: readonly Route[];
  roster: Roster;
  supervisor: Supervisor;
  /** Tells load balancers that the host is about to stop. It serves until `close`. */
  drain(): void;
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
    const data = await openHostData(folder, options.cluster, { sharedData: options.sharedData });
    const logs = new AppLogs(folder, options.logFileBytes, options.print);
    closers.push(
      () => data.close(),
      () => logs.close(),
    );
    logs.redactor.add(secretsOf(data.cluster));
    data.onOutage((outage) =>
      outage ? logs.warn(`${outage.message} All that does not need it goes on.`) : logs.info('PostgreSQL is back.'),
    );
    if (data.cluster) useSharedFolder(folder, options.sharedData);
    const earlierOrders = data.cluster ? await componentChanges(data.db) : [];
    const composition = new Composition(appDir, mode, data.components);
    const app = await composition.resolve();
    await data.components.saveAppDir(app.dir);

    const events = await openEventBus(app, data, limits, logs);
    closers.push(() => events.close());
    const accounts = openAccounts(data, logs, (batch) => events.publishAll(batch));
    closers.push(() => accounts.close());
    const service = await options.openServicePort({ keys: data.keys, events, logger: logs });
    closers.push(() => service.close());
    // Set before the first state is published, until which the gateway calls no route.
    let parts: ConsoleContext;
    let membership: Membership | undefined;
    const gateway = await openGateway({
      port,
      host,
      trustProxy: options.trustProxy,
      keys: data.keys,
      logger: logs,
      logins: accounts.logins,
      outages: () => membership?.outages ?? [],
      routes: [
        ...accounts.routes,
        ...CONSOLE_PAGE_ROUTES,
        ...consoleApiRoutes(() => parts),
        metricsRoute(() => parts),
        CATALOGUE_ROUTE,
      ],
    }).catch((error: unknown) => {
      throw explainListenError(error, host, port);
    });
    // Components stop after the gateway has closed, so that requests in flight can finish.
    let supervisor: Supervisor | undefined;
    closers.push(
      () => membership?.leave(),
      () => supervisor?.stopAll(),
      () => gateway.close(limits.stopTimeoutMs),
    );

    const gatewayUrl = localOrigin(host, gateway.port);
    const url = options.url ?? gatewayUrl;
    const name = options.name ?? `${hostname()}:${gateway.port}`;
    if (data.cluster) logs.info(`The host ${name} listens at ${gatewayUrl}`);
    if (data.cluster && !options.url) {
      logs.warn("Without --url, this host's links lead to itself alone. Give every host the load balancer's origin.");
    }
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
    const notices = await composition.notices(app, Boolean(data.cluster));
    const warnings = [...app.warnings.map(formatProblem), ...authWarnings(app), ...notices];
    for (const warning of warnings) logs.warn(warning);
    const setup = await accounts.serveAt(url);
    if (setup) {
      // Past the log files, because whoever reads the link can become the owner.
      const text = `The app has no owner yet. Create one within a day, with this link: ${setup.url}`;
      options.print({ time: new Date(), source: HOST_SOURCE, kind: 'info', text });
    }

    const joinCluster = data.cluster && (await import('./cluster/membership.ts')).joinCluster;
    supervisor = new Supervisor(roster, composition);
    membership = joinCluster?.({ name, roster, supervisor, accounts, events, earlierOrders });
    const users = userOperations(accounts.store, 'command');
    const operations = hostOperations(roster, supervisor, events, users, membership);
    const metrics = new Metrics(gateway.traffic, () => roster.members);
    const streams = new Streams(accounts.logins);
    parts = { operations, accounts: accounts.store, metrics, logs, folder, streams, hostName: membership && name };
    // Streams end first, or the gateway would wait for them.
    closers.push(
      () => metrics.close(),
      () => streams.close(),
    );
    roster.publish();
    const control = await openControlPort(operations, folder, url);
    // Status stays available while components stop, but the file must go before the lock does.
    closers.splice(1, 0, () => control.close());
    const drain = (): void => {
      gateway.drain();
      membership?.drain();
    };
    return { url, logs, events, accounts, routes: gateway.routes, roster, supervisor, drain, close };
  } catch (error) {
    await close();
    throw error;
  }
}
