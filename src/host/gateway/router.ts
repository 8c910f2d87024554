// Decides who answers a request.
import type { ServerResponse } from 'node:http';
import type { RouteTable } from '../../http/route-table.ts';
import { SERVICE_PATH } from '../../protocol/service.ts';
import { isDiskFull } from '../../store/disk-full.ts';
import { isStoreUnavailable } from '../../store/unavailable.ts';
import type { AppKeys, AppState } from '../app-state.ts';
import { messageOf } from '../host-error.ts';
import type { Caller, Route } from '../http/route.ts';
import type { Logger } from '../logger.ts';
import { ASSET_PATH, parseAssetPath } from './asset-path.ts';
import { BlockletJs, isBlockletJs } from './blocklet-js.ts';
import type { ClientRequest } from './client-request.ts';
import { CrawlerFiles, isCrawlerFile } from './crawler-files.ts';
import { Identifier } from './identify.ts';
import type { Logins } from './logins.ts';
import { MountTable } from './mount-table.ts';
import { type Mount, mountsOf } from './mounts.ts';
import { type PassContext, pass } from './pass.ts';
import { refuse } from './refusal-page.ts';
import {
  APP_STARTING,
  BAD_TARGET,
  DISK_FULL,
  INTERNAL_ERROR,
  NOT_FOUND,
  READ_ONLY,
  STORE_UNAVAILABLE,
} from './refusals.ts';
import { parseTarget, type RequestTarget } from './request-target.ts';
import { type ServiceContext, serveRoute } from './serve-route.ts';
import type { Traffic } from './traffic.ts';
import type { Upstreams } from './upstream.ts';
import type { Visit } from './visit.ts';

export interface RouterOptions {
  keys: AppKeys;
  logger: Logger;
  trustProxy: boolean;
  upstreams: Upstreams;
  table: RouteTable<Route>;
  logins: Logins;
  traffic: Traffic;
}

interface Routes extends PassContext, ServiceContext {
  byPath: MountTable<Mount>;
  byDid: Map<string, Mount>;
  blockletJs: BlockletJs;
  crawlerFiles: CrawlerFiles;
}

/** These paths are the host's, whatever is mounted at or below them. */
const HOST_PATHS = new MountTable<'service' | 'assets'>().set(SERVICE_PATH, 'service').set(ASSET_PATH, 'assets');

const OUTAGE_REPORT_MS = 60_000;

export class Router {
  readonly #options: RouterOptions;
  readonly #identifier: Identifier;
  #routes: Routes | undefined;
  #quietUntil = 0;

  constructor(options: RouterOptions) {
    this.#options = options;
    this.#identifier = new Identifier(options.keys, options.logins);
  }

  update(state: AppState): void {
    const { keys, upstreams, trustProxy, table, traffic } = this.#options;
    const { appUrl } = state.env;
    const mounts = mountsOf(state);
    const byPath = new MountTable<Mount>();
    for (const mount of mounts) byPath.set(mount.base, mount);
    const byDid = new Map(mounts.map((mount) => [mount.state.component.did, mount]));
    const files = { crawlerFiles: new CrawlerFiles(mounts, appUrl), blockletJs: new BlockletJs(state, keys) };
    this.#routes = { state, appUrl, upstreams, trustProxy, table, traffic, byPath, byDid, ...files };
  }

  handle(req: ClientRequest, res: ServerResponse): void {
    try {
      this.#receive(req, res)?.catch((error) => this.#fail(res, error));
    } catch (error) {
      this.#fail(res, error);
    }
  }

  /** Not async, so that a proxied request costs no promise. */
  #receive(req: ClientRequest, res: ServerResponse): Promise<void> | void {
    if (!this.#routes) return refuse(res, APP_STARTING);
    const target = parseTarget(req);
    if (!target) {
      res.shouldKeepAlive = false;
      return refuse(res, BAD_TARGET);
    }
    const visit = this.#identifier.identify(req, target.query);
    if (!(visit instanceof Promise)) return this.#route(req, res, target, visit);
    return visit.then((known) => (req.socket.destroyed ? undefined : this.#route(req, res, target, known)));
  }

  #route(req: ClientRequest, res: ServerResponse, target: RequestTarget, visit: Visit): Promise<void> | void {
    const routes = this.#routes as Routes;
    if (visit.caller) this.#endWithLogin(req, res, visit.caller);

    const own = HOST_PATHS.match(target.path);
    if (own?.value === 'service') return serveRoute(req, res, { target, visit, path: own.rest }, routes);
    if (own) {
      const asset = parseAssetPath(own.rest);
      const mount = asset && routes.byDid.get(asset.did);
      if (!mount) return refuse(res, NOT_FOUND);
      if (!req.isRead || req.takeSocket) return refuse(res, READ_ONLY);
      return pass(req, res, { target, visit, mount, base: `${ASSET_PATH}/${asset.did}`, path: asset.path }, routes);
    }

    if (isCrawlerFile(target) && req.isRead && !req.takeSocket) {
      return routes.crawlerFiles.serve(res, target.path).then((mount) => {
        if (!mount || res.destroyed) return;
        return pass(req, res, { target, visit, mount, base: mount.base, path: target.path }, routes);
      });
    }

    const match = routes.byPath.match(target.path);
    if (isBlockletJs(target.path) && req.isRead) return routes.blockletJs.send(res, match?.value, target.query);
    if (!match) {
      routes.traffic.unmatched.track(req, res);
      return refuse(res, NOT_FOUND);
    }
    const { value: mount, rest } = match;
    // Relative links need the slash. The address is made from the mount point, so no request can point it elsewhere.
    if (rest === '' && req.isRead && !req.takeSocket) {
      return void res.writeHead(307, { location: `${mount.base}/${target.query}`, 'content-length': 0 }).end();
    }
    return pass(req, res, { target, visit, mount, base: mount.base, path: rest || '/' }, routes);
  }

  /** A WebSocket or an event stream is checked only when it opens, and would otherwise outlast its login. */
  #endWithLogin(req: ClientRequest, res: ServerResponse, caller: Caller): void {
    if (!req.takeSocket && !req.headers.accept?.includes('text/event-stream')) return;
    const stopWatching = this.#options.logins.watch(caller, () => req.socket.destroy());
    (req.takeSocket ? req.socket : res).once('close', stopWatching);
  }

  #fail(res: ServerResponse, error: unknown): void {
    const outage = isDiskFull(error) ? DISK_FULL : isStoreUnavailable(error) ? STORE_UNAVAILABLE : undefined;
    if (outage) this.#reportOutage(error);
    else {
      this.#options.logger.error(
        `The gateway could not answer a request: ${error instanceof Error ? error.stack : error}`,
      );
    }
    if (res.headersSent) res.destroy();
    else {
      for (const name of res.getHeaderNames()) res.removeHeader(name);
      refuse(res, outage ?? INTERNAL_ERROR);
    }
  }

  #reportOutage(error: unknown): void {
    if (performance.now() < this.#quietUntil) return;
    this.#quietUntil = performance.now() + OUTAGE_REPORT_MS;
    this.#options.logger.warn(`Requests are answered with 503: ${messageOf(error)}`);
  }
}
