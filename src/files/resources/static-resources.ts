import type { ServerResponse } from 'node:http';
import { basename, dirname, join } from 'node:path';
import { ComponentStatus } from '../../protocol/registry.ts';
import type { AppResponse } from '../../sdk/middlewares/express-types.ts';
import type { Component } from '../../sdk/state/app-files.ts';
import { currentComponents, findComponent } from '../../sdk/state/components.ts';
import type { SetHeaders } from '../server/file-headers.ts';
import { type CacheOptions, cacheHeaders } from './cache-options.ts';
import { type FilterOptions, nameFilter } from './name-filter.ts';
import { type ResourceMiddleware, type Root, resourceMiddleware, serveFrom } from './resource-middleware.ts';

/** `maxAge`, `immutable` and `setHeaders` take the place of those in `options`. */
export interface ResourceType<Res = ServerResponse>
  extends Pick<FilterOptions, 'whitelist' | 'blacklist'>,
    Pick<CacheOptions, 'maxAge' | 'immutable'> {
  type: string;
  /** The DID or name of the component that the bundles are for, or of the one that provides them. Default: any. */
  did?: string;
  /** The subfolders of a bundle to serve, which are no part of the URL. Default: the bundle itself. */
  folder?: string | string[];
  setHeaders?: SetHeaders<Res>;
}

/** The options of `serve-static`. */
interface ServeStaticOptions<Res = ServerResponse> extends CacheOptions {
  /** With false, a request for a range gets the whole file. Default: true. */
  acceptRanges?: boolean;
  /** With false, no `Cache-Control` is sent. Default: true. */
  cacheControl?: boolean;
  setHeaders?: SetHeaders<Res>;
  /** Accepted, and without effect, like those below: a URL names a file exactly, or is passed on. */
  index?: boolean | string | string[];
  extensions?: string[] | false;
  dotfiles?: string;
  fallthrough?: boolean;
  redirect?: boolean;
}

export interface StaticResourceOptions<Res = ServerResponse> {
  /** Accepted, and not needed. */
  express?: unknown;
  /** Default: `['imgpack']`. */
  resourceTypes?: (string | ResourceType<Res>)[];
  options?: ServeStaticOptions<Res>;
  /** Also serves the bundles of components that are not running. */
  skipRunningCheck?: boolean;
}

interface Source extends Omit<Root, 'path'>, Pick<ResourceType, 'type' | 'did'> {
  folders: string[];
}

/**
 * Serves the files that the app's components provide as resource bundles, and follows those components as they change.
 * @example
 * app.use(initStaticResourceMiddleware({ resourceTypes: ['imgpack'] }));
 */
export function initStaticResourceMiddleware<Res extends ServerResponse = AppResponse>(
  settings: StaticResourceOptions<Res> = {},
): ResourceMiddleware<Res | ServerResponse> {
  const { resourceTypes = ['imgpack'], options = {}, skipRunningCheck } = settings as StaticResourceOptions;
  if (!Array.isArray(resourceTypes)) throw new TypeError("resourceTypes must be a list, such as ['imgpack'].");
  const sources = resourceTypes.map((each) => sourceOf(typeof each === 'string' ? { type: each } : each, options));

  let known: Component[] | undefined;
  let roots: Root[] = [];

  function currentRoots(): Root[] {
    // The SDK gives a new list after any change, and never a stale one, so there are no events to wait for.
    const components = currentComponents();
    if (components !== known) {
      const providers = components.filter(({ status }) => skipRunningCheck || status === ComponentStatus.running);
      // The last one wins, as in the published package.
      roots = sources.flatMap((source) => rootsOf(source, providers)).reverse();
      known = components;
    }
    return roots;
  }

  return resourceMiddleware(async (req, res, names) => serveFrom(currentRoots(), req, res, names));
}

function sourceOf(resourceType: ResourceType, options: ServeStaticOptions): Source {
  if (!resourceType?.type || typeof resourceType.type !== 'string') {
    throw new TypeError("Each of resourceTypes must be a name such as 'imgpack', or an object with such a type.");
  }
  const { type, did, folder = '', whitelist, blacklist } = resourceType;
  const { maxAge = options.maxAge, immutable = options.immutable, setHeaders = options.setHeaders } = resourceType;
  const folders = [folder].flat();
  if (!folders.every((each) => typeof each === 'string' && !each.split(/[/\\]/).includes('..'))) {
    throw new TypeError(`The folder of the resource type '${type}' must lie inside the bundle, such as 'images'.`);
  }
  if (setHeaders && typeof setHeaders !== 'function') throw new TypeError('setHeaders must be a function.');
  const filter = nameFilter({ whitelist, blacklist });
  const headers = cacheHeaders({ ...options, maxAge, immutable });
  if (options.cacheControl === false) headers.cacheControl = false;
  const sendOptions = { ...headers, acceptRanges: options.acceptRanges, setHeaders, barsSibling: filter.bars };
  return { type, did, folders, filter, sendOptions };
}

/** A bundle lies at `resources/<the DID that it is for>/<type>`. */
function rootsOf({ type, did, folders, filter, sendOptions }: Source, providers: Component[]): Root[] {
  const wanted = findComponent(did)?.did ?? did;
  return providers.flatMap((provider) =>
    provider.resourcesV2
      .filter(({ path }) => basename(path) === type)
      .filter(({ path }) => !wanted || wanted === provider.did || wanted === basename(dirname(path)))
      .flatMap(({ path }) => folders.map((folder) => ({ path: join(path, folder), filter, sendOptions }))),
  );
}
