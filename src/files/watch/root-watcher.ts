// Keeps a list of roots current and, if there is a catalogue to fill, a tree for each root.
import { logger } from '../../sdk/logger.ts';
import type { Root } from '../resources/resource-middleware.ts';
import type { RootList } from '../resources/root-list.ts';
import type { Catalogue } from './catalogue.ts';
import { FolderTree, type TreeListener } from './folder-tree.ts';

export interface WatcherOptions {
  /** Keeps the process running until `cleanup()`. Default: true. */
  persistent?: boolean;
  /** Lists the folders at intervals, for file systems that report no changes. Default: false. */
  usePolling?: boolean;
}

const POLL_MS = 500;
// However large the folders are, polling takes about a tenth of the time at most.
const REST_PER_WORK = 10;
// Long enough for creating a file and writing it to count as one change.
const GATHER_MS = 50;
// Linux drops reports without a word once 16,384 are waiting, so a burst anywhere near that is followed by a scan.
const BURST = 4096;

export class RootWatcher {
  /** Resolves after the first scan, and never rejects. */
  readonly ready: Promise<void>;
  readonly #list: RootList;
  readonly #catalogue: Catalogue | undefined;
  readonly #options: WatcherOptions;
  readonly #trees = new Map<Root, FolderTree>();
  readonly #warned = new Set<string | undefined>();
  #queue: Promise<void> = Promise.resolve();
  #pollTimer: NodeJS.Timeout | undefined;
  #reports = 0;
  #isClosed = false;

  constructor(list: RootList, catalogue: Catalogue | undefined, options: WatcherOptions) {
    this.#list = list;
    this.#catalogue = catalogue;
    this.#options = options;
    this.ready = this.#pollForever();
  }

  get isClosed(): boolean {
    return this.#isClosed;
  }

  close(): void {
    this.#isClosed = true;
    clearTimeout(this.#pollTimer);
    for (const tree of this.#trees.values()) tree.close();
    this.#trees.clear();
    this.#catalogue?.clear();
  }

  async #pollForever(): Promise<void> {
    const began = performance.now();
    await this.#inTurn(() => this.#poll());
    if (this.#isClosed) return;
    // The length of the first scan says nothing of what a poll takes.
    const rest = this.#pollTimer ? (performance.now() - began) * REST_PER_WORK : 0;
    this.#pollTimer = setTimeout(() => this.#pollForever(), Math.max(POLL_MS, rest));
    if (this.#options.persistent === false) this.#pollTimer.unref();
  }

  async #poll(): Promise<void> {
    await this.#list.refresh();
    if (!this.#catalogue || this.#isClosed) return;
    const roots = new Set(this.#list.roots);
    for (const [root, tree] of this.#trees) {
      if (roots.has(root)) continue;
      tree.close();
      this.#trees.delete(root);
    }
    for (const root of roots) {
      if (!this.#trees.has(root)) this.#trees.set(root, new FolderTree(root, this.#listenerFor(root), this.#options));
    }
    for (const tree of this.#trees.values()) await tree.poll();
  }

  async #settle(): Promise<void> {
    const isBurst = this.#reports >= BURST;
    this.#reports = 0;
    for (const tree of this.#trees.values()) {
      await tree.settle();
      if (isBurst) await tree.rescan();
    }
  }

  #listenerFor(root: Root): TreeListener {
    return {
      onFile: (path, event) => {
        if (!this.#isClosed) this.#catalogue?.note(root, path, event);
      },
      onStirred: () => {
        if (this.#reports++ === 0) setTimeout(() => this.#inTurn(() => this.#settle()), GATHER_MS).unref();
      },
      onTrouble: (error) => this.#warnOnce(error),
    };
  }

  #inTurn(work: () => Promise<void>): Promise<void> {
    this.#queue = this.#queue.then(async () => {
      await work().catch((error: Error) => this.#warnOnce(error));
      if (!this.#isClosed) this.#catalogue?.announce();
    });
    return this.#queue;
  }

  #warnOnce({ code, message }: NodeJS.ErrnoException): void {
    const isLimit = code === 'ENOSPC' || code === 'EMFILE';
    const kind = isLimit ? 'limit' : code;
    if (this.#warned.has(kind)) return;
    this.#warned.add(kind);
    const cure = isLimit
      ? ' Raise the limit on open files, or fs.inotify.max_user_watches and max_user_instances.'
      : '';
    logger.warn(`Some resource folders cannot be watched, and are polled instead: ${message}.${cure}`);
  }
}
