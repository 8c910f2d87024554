import { listen } from '../../http/listen.ts';
import { RouteTable } from '../../http/route-table.ts';
import { readLimit } from '../../protocol/limit.ts';
import type { AppKeys, AppState, StateObserver } from '../app-state.ts';
import type { Route } from '../http/route.ts';
import type { Logger } from '../logger.ts';
import { createFrontServer } from './front-server.ts';
import { type Logins, NO_LOGINS } from './logins.ts';
import { Router } from './router.ts';
import { gatewayRoutes } from './service-routes.ts';
import { Traffic } from './traffic.ts';
import { Upstreams } from './upstream.ts';

export interface GatewayOptions {
  /** 0 picks a free one. */
  port: number;
  host: string;
  /** Believe the forwarding headers that requests arrive with. */
  trustProxy: boolean;
  keys: AppKeys;
  logger: Logger;
  /** What the other parts of the host answer below /.well-known/service. */
  routes?: Route[];
  /** Without it, the only logins are tokens that components sign. */
  logins?: Logins;
  /** The services that the host cannot reach now, which health tells of. */
  outages?(): string[];
  /** How long a client may keep the gateway waiting. Default: BLOCKYARD_CLIENT_TIMEOUT_MS, or 75 seconds. */
  clientTimeoutMs?: number;
}

/** The app's one public port. */
export interface Gateway extends StateObserver {
  /** The port that is bound. */
  port: number;
  /** Everything that is answered below /.well-known/service. */
  routes: readonly Route[];
  traffic: Traffic;
  /** Turns health to 503 and lets go of kept-alive connections, but goes on serving. */
  drain(): void;
  /** Stops accepting, gives the requests in flight up to `graceMs` to finish, then cuts every connection. */
  close(graceMs: number): Promise<void>;
}

// Above the 60 seconds for which load balancers commonly keep a connection, so that they are the ones to close it.
const CLIENT_TIMEOUT_MS = readLimit('BLOCKYARD_CLIENT_TIMEOUT_MS', 75_000).value;

/** Rejects with Node's own error if the port cannot be bound. */
export async function openGateway(options: GatewayOptions): Promise<Gateway> {
  const { keys, logger, trustProxy, logins = NO_LOGINS, clientTimeoutMs = CLIENT_TIMEOUT_MS } = options;
  const upstreams = new Upstreams(logger);
  let isStopping = false;
  const ownRoutes = gatewayRoutes(() => ({ isStopping, outages: options.outages?.() ?? [] }));
  const table = new RouteTable([...ownRoutes, ...(options.routes ?? [])]);
  const traffic = new Traffic();
  const router = new Router({ keys, logger, trustProxy, upstreams, table, logins, traffic });
  const front = createFrontServer((req, res) => router.handle(req, res), clientTimeoutMs);
  const port = await listen(front.server, options.port, options.host);
  front.server.on('error', (error) => logger.error(`The gateway could not accept a connection: ${error.message}`));

  return {
    port,
    routes: table.routes,
    traffic,
    update(state: AppState): void {
      traffic.update(state.components.map(({ component }) => component.name));
      router.update(state);
      upstreams.keepOnly(state.components.map((component) => component.port));
    },
    release: (oldPort) => upstreams.release(oldPort),
    drain(): void {
      isStopping = true;
      front.endKeepAlive();
    },
    async close(graceMs: number): Promise<void> {
      isStopping = true;
      await front.close(graceMs);
      await upstreams.releaseAll();
    },
  };
}
