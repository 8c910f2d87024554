import type { FolderGlob } from './folder-glob.ts';
import type { Root } from './resource-middleware.ts';

export interface RootSource extends Omit<Root, 'path'> {
  glob: FolderGlob;
}

// Beyond this many folders, a request for a missing file would cost too much if it had the globs read again.
const MAX_COST_PER_MISS = 500;

/** The folders that a list of globs stands for. A folder keeps its `Root` object for as long as it matches. */
export class RootList {
  /** In the order of the globs, and of each one's matches. */
  roots: Root[] = [];
  readonly #sources: (RootSource & { matches: Map<string, Root> })[];
  #running: Promise<unknown> = Promise.resolve();
  #waiting: Promise<void> | undefined;

  constructor(sources: RootSource[]) {
    this.#sources = sources.map((source) => ({ ...source, matches: new Map() }));
  }

  /** Reads the globs again, starting no earlier than now. All callers who wait for one reading share the next. */
  refresh(): Promise<void> {
    this.#waiting ??= this.#running.then(() => {
      this.#waiting = undefined;
      return this.#expand();
    });
    this.#running = this.#waiting.catch(() => {});
    return this.#waiting;
  }

  /** The roots that have appeared since `tried` was the list, and might have a file at this relative path. */
  async addedSince(tried: Root[], path: string): Promise<Root[]> {
    const globs = this.#sources.filter(({ glob }) => glob.hasWildcards);
    const cost = globs.reduce((sum, { glob }) => sum + glob.cost, 0);
    if (cost > MAX_COST_PER_MISS || !globs.some(({ filter }) => filter.admitsFile(path))) return [];
    await this.refresh();
    const old = new Set(tried);
    return this.roots.filter((root) => !old.has(root));
  }

  async #expand(): Promise<void> {
    for (const source of this.#sources) {
      const { glob, filter, sendOptions, matches } = source;
      const paths = await glob.expand();
      source.matches = new Map(paths.map((path) => [path, matches.get(path) ?? { path, filter, sendOptions }]));
    }
    this.roots = this.#sources.flatMap(({ matches }) => [...matches.values()]);
  }
}
