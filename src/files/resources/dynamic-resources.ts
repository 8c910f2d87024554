import type { ServerResponse } from 'node:http';
import { sep } from 'node:path';
import type { AppResponse } from '../../sdk/middlewares/express-types.ts';
import type { SetHeaders } from '../server/file-headers.ts';
import { Catalogue, type CatalogueOptions } from '../watch/catalogue.ts';
import { RootWatcher, type WatcherOptions } from '../watch/root-watcher.ts';
import { type CacheOptions, cacheHeaders } from './cache-options.ts';
import { FolderGlob } from './folder-glob.ts';
import { type FilterOptions, nameFilter } from './name-filter.ts';
import { type ResourceMiddleware, type Root, resourceMiddleware, serveFrom } from './resource-middleware.ts';
import { RootList, type RootSource } from './root-list.ts';

export interface DynamicResourcePath extends Pick<FilterOptions, 'whitelist' | 'blacklist'> {
  /** A folder, or a glob for several. It need not exist yet. */
  path: string;
  /** Lets the folder's HTML and SVG run script on the app's origin. Never set it for uploads. Default: false. */
  trusted?: boolean;
}

export interface WatchOptions extends WatcherOptions {
  /** Paths, relative to a folder, that are neither watched nor served: globs, parts of a path, or expressions. */
  ignorePatterns?: (string | RegExp)[];
  /** How many levels of subfolders are watched and served. Default: all. */
  depth?: number;
}

export interface DynamicResourceOptions<Res = ServerResponse> extends CatalogueOptions {
  resourcePaths: DynamicResourcePath[];
  /** In any other component, the middleware passes every request on and watches nothing. */
  componentDid?: string;
  watchOptions?: WatchOptions;
  cacheOptions?: CacheOptions;
  /** Runs before a file is sent, after the default headers are set. */
  setHeaders?: SetHeaders<Res>;
}

export type DynamicResourceMiddleware<Res = ServerResponse> = ResourceMiddleware<Res> & {
  /** Ends the watching and the callbacks. From then on, every request is passed on. */
  cleanup(): void;
};

const CONFLICT_MODES = ['first-match', 'last-match', 'error'];

/**
 * Serves the files of folders whose contents change while the app runs.
 * @example
 * const images = initDynamicResourceMiddleware({ resourcePaths: [{ path: folder, whitelist: ['.png'] }] });
 * app.use('/images', images);
 * process.on('SIGTERM', images.cleanup);
 */
export function initDynamicResourceMiddleware<Res extends ServerResponse = AppResponse>(
  settings: DynamicResourceOptions<Res>,
): DynamicResourceMiddleware<Res | ServerResponse> {
  const options = settings as DynamicResourceOptions;
  checkOptions(options);
  const { componentDid, watchOptions, conflictResolution, onFileChange, onReady } = options;
  const sources = sourcesOf(options);
  const list = new RootList(sources);
  if (componentDid && componentDid !== process.env.BLOCKLET_COMPONENT_DID) {
    const passOn = resourceMiddleware(async () => false);
    return Object.assign(passOn, { cleanup: () => {} });
  }

  // Serving from one folder needs no list of files.
  const mayConflict = sources.length > 1 || sources.some(({ glob }) => glob.hasWildcards);
  const catalogue = mayConflict || onFileChange || onReady ? new Catalogue(options) : undefined;
  const watcher = new RootWatcher(list, catalogue, watchOptions ?? {});
  const winnerFirst = (roots: Root[]): Root[] => (conflictResolution === 'last-match' ? roots.toReversed() : roots);

  const middleware = resourceMiddleware(async (req, res, names) => {
    await watcher.ready;
    if (watcher.isClosed) return false;
    const path = names.join(sep);
    if (mayConflict && (await serveFrom(winnerFirst(catalogue?.holdersOf(path) ?? []), req, res, names))) return true;
    // The file may be newer than the watcher's last report, and so may its folder.
    const { roots } = list;
    if (await serveFrom(winnerFirst(roots), req, res, names)) return true;
    return serveFrom(winnerFirst(await list.addedSince(roots, path)), req, res, names);
  });
  return Object.assign(middleware, { cleanup: () => watcher.close() });
}

function sourcesOf({ resourcePaths, watchOptions, cacheOptions, setHeaders }: DynamicResourceOptions): RootSource[] {
  const { ignorePatterns, depth } = watchOptions ?? {};
  const headers = cacheHeaders(cacheOptions ?? {});
  return resourcePaths.map(({ path, whitelist, blacklist, trusted }) => {
    const filter = nameFilter({ whitelist, blacklist, ignorePatterns, depth });
    const sendOptions = { ...headers, setHeaders, isUntrusted: trusted !== true, barsSibling: filter.bars };
    return { glob: new FolderGlob(path), filter, sendOptions };
  });
}

function checkOptions(options: DynamicResourceOptions | undefined): void {
  const { resourcePaths, conflictResolution = 'first-match', watchOptions } = options ?? {};
  const { ignorePatterns = [], depth = 0 } = watchOptions ?? {};
  const isText = (value: unknown): boolean => typeof value === 'string' && value !== '';
  if (!Array.isArray(resourcePaths) || !resourcePaths.every((each) => isText(each?.path))) {
    throw new TypeError("resourcePaths must be a list of folders, such as [{ path: '/srv/images' }].");
  }
  if (!CONFLICT_MODES.includes(conflictResolution)) {
    throw new TypeError(`conflictResolution must be one of ${CONFLICT_MODES.join(', ')}.`);
  }
  if (!Array.isArray(ignorePatterns) || !ignorePatterns.every((each) => isText(each) || each instanceof RegExp)) {
    throw new TypeError('watchOptions.ignorePatterns must be a list of texts and regular expressions.');
  }
  if (typeof depth !== 'number' || !(depth >= 0)) throw new TypeError('watchOptions.depth must be a number from 0 up.');
  for (const name of ['onFileChange', 'onReady', 'setHeaders'] as const) {
    if (options?.[name] && typeof options[name] !== 'function') throw new TypeError(`${name} must be a function.`);
  }
}
