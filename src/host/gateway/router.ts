// Decides who answers a request.
import type { ServerResponse } from 'node:http';
import { serveSite } from '../../files/static-site.ts';
import { SERVICE_PATH } from '../../protocol/service.ts';
import type { AppKeys, AppState } from '../app-state.ts';
import type { RouteTable } from '../http/route-table.ts';
import type { Logger } from '../logger.ts';
import { ASSET_PATH, parseAssetPath } from './asset-path.ts';
import { BlockletJs, isBlockletJs } from './blocklet-js.ts';
import type { ClientRequest } from './client-request.ts';
import { CrawlerFiles, isCrawlerFile } from './crawler-files.ts';
import { Exchange } from './exchange.ts';
import { MountTable } from './mount-table.ts';
import { type Mount, mountsOf } from './mounts.ts';
import { refuse } from './refusal-page.ts';
import { APP_STARTING, BAD_TARGET, INTERNAL_ERROR, NOT_FOUND, READ_ONLY } from './refusals.ts';
import { type HeaderPolicy, requestHeaders } from './request-headers.ts';
import { parseTarget, type RequestTarget } from './request-target.ts';
import { serveRoute } from './serve-route.ts';
import type { Upstreams } from './upstream.ts';
import type { Identify } from './visit.ts';

export interface RouterOptions {
  keys: AppKeys;
  logger: Logger;
  trustProxy: boolean;
  upstreams: Upstreams;
  table: RouteTable;
  identify: Identify;
}

interface Routes {
  state: AppState;
  byPath: MountTable<Mount>;
  byDid: Map<string, Mount>;
  blockletJs: BlockletJs;
  crawlerFiles: CrawlerFiles;
}

/** These paths are the host's, whatever is mounted at or below them. */
const HOST_PATHS = new MountTable<'service' | 'assets'>().set(SERVICE_PATH, 'service').set(ASSET_PATH, 'assets');

export class Router {
  readonly #options: RouterOptions;
  readonly #policy: HeaderPolicy;
  #routes: Routes | undefined;

  constructor(options: RouterOptions) {
    this.#options = options;
    this.#policy = { trustProxy: options.trustProxy, sessionSecret: options.keys.sessionSecret };
  }

  update(state: AppState): void {
    const mounts = mountsOf(state);
    const byPath = new MountTable<Mount>();
    for (const mount of mounts) byPath.set(mount.base, mount);
    const byDid = new Map(mounts.map((mount) => [mount.state.component.did, mount]));
    const crawlerFiles = new CrawlerFiles(mounts, state.env.appUrl);
    this.#routes = { state, byPath, byDid, crawlerFiles, blockletJs: new BlockletJs(state, this.#options.keys) };
  }

  handle(req: ClientRequest, res: ServerResponse): void {
    try {
      this.#route(req, res)?.catch((error) => this.#fail(res, error));
    } catch (error) {
      this.#fail(res, error);
    }
  }

  /** Not async, so that a proxied request costs no promise. */
  #route(req: ClientRequest, res: ServerResponse): Promise<void> | void {
    const routes = this.#routes;
    if (!routes) return refuse(res, APP_STARTING);
    const target = parseTarget(req);
    if (!target) {
      res.shouldKeepAlive = false;
      return refuse(res, BAD_TARGET);
    }

    const own = HOST_PATHS.match(target.path);
    if (own?.value === 'service') {
      return serveRoute(req, res, target, own.rest, { ...this.#options, state: routes.state });
    }
    if (own) {
      const asset = parseAssetPath(own.rest);
      const mount = asset && routes.byDid.get(asset.did);
      if (!mount) return refuse(res, NOT_FOUND);
      if (!req.isRead || req.takeSocket) return refuse(res, READ_ONLY);
      return this.#pass(req, res, mount, target, `${ASSET_PATH}/${asset.did}`, asset.path);
    }

    if (isCrawlerFile(target) && req.isRead && !req.takeSocket) {
      return routes.crawlerFiles.serve(res, target.path).then((root) => {
        if (root && !res.destroyed) return this.#pass(req, res, root, target, root.base, target.path);
      });
    }

    const match = routes.byPath.match(target.path);
    if (isBlockletJs(target.path) && req.isRead) return routes.blockletJs.send(res, match?.value, target.query);
    if (!match) return refuse(res, NOT_FOUND);
    const { value: mount, rest } = match;
    // Relative links need the slash. The address is made from the mount point, so no request can point it elsewhere.
    if (rest === '' && req.isRead && !req.takeSocket) {
      return void res.writeHead(307, { location: `${mount.base}/${target.query}`, 'content-length': 0 }).end();
    }
    return this.#pass(req, res, mount, target, mount.base, rest || '/');
  }

  #pass(
    req: ClientRequest,
    res: ServerResponse,
    mount: Mount,
    { host, query }: RequestTarget,
    base: string,
    path: string,
  ): Promise<void> | void {
    const { backend } = mount;
    if (backend.kind === 'down') return refuse(res, backend.refusal);
    if (backend.kind === 'static') {
      if (!req.isRead) return refuse(res, READ_ONLY);
      return serveSite(req, res, backend.site, { base, path, query }).then((isServed) => {
        if (!isServed) refuse(res, NOT_FOUND);
      });
    }
    const upstream = this.#options.upstreams.at(backend.port);
    const headers = requestHeaders(req, host, mount.headers, this.#policy);
    new Exchange(req, res, { upstream, title: mount.state.component.title, base, path, query, headers }).start();
  }

  #fail(res: ServerResponse, error: unknown): void {
    this.#options.logger.error(
      `The gateway could not answer a request: ${error instanceof Error ? error.stack : error}`,
    );
    if (res.headersSent) res.destroy();
    else {
      for (const name of res.getHeaderNames()) res.removeHeader(name);
      refuse(res, INTERNAL_ERROR);
    }
  }
}
