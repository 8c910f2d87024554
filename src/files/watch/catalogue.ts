import { join } from 'node:path';
import { logger } from '../../sdk/logger.ts';
import type { Root } from '../resources/resource-middleware.ts';
import type { FileEvent } from './folder-tree.ts';

export interface CatalogueOptions {
  /** Runs for each file that appears (`rename`), changes or is deleted after the first scan. The path is absolute. */
  onFileChange?: (filePath: string, event: FileEvent) => unknown;
  /** Runs after the first scan, and whenever files have come or gone, with the number of paths that have a file. */
  onReady?: (resourceCount: number) => unknown;
  /** Whether the first or the last file found at a path wins. `error` is `first-match`, and logs it. Default: `first-match`. */
  conflictResolution?: 'first-match' | 'last-match' | 'error';
}

/** Knows the files of all roots, and tells the app of them. */
export class Catalogue {
  readonly #options: CatalogueOptions;
  /** For each path, the roots that have it. Nearly all have one, for which a list would double the memory. */
  readonly #holders = new Map<string, Root | Root[]>();
  #isScanned = false;
  #hasNews = true;

  constructor(options: CatalogueOptions) {
    this.#options = options;
  }

  note(root: Root, path: string, event: FileEvent): void {
    if (event !== 'change') this.#hasNews = true;
    if (event === 'rename') this.#add(root, path.normalize());
    if (event === 'delete') this.#remove(root, path.normalize());
    if (this.#isScanned) callSafely('onFileChange', () => this.#options.onFileChange?.(join(root.path, path), event));
  }

  /** The roots that are known to have this path, in the order in which it was found there. */
  holdersOf(path: string): Root[] {
    const held = this.#holders.get(path.normalize()) ?? [];
    return Array.isArray(held) ? held : [held];
  }

  /** Ends a batch of notes. The first batch is the scan. */
  announce(): void {
    if (this.#hasNews) callSafely('onReady', () => this.#options.onReady?.(this.#holders.size));
    this.#hasNews = false;
    this.#isScanned = true;
  }

  clear(): void {
    this.#holders.clear();
  }

  #add(root: Root, path: string): void {
    const held = this.#holders.get(path);
    this.#holders.set(path, held ? [held, root].flat() : root);
    const rival = held && [held].flat().find((other) => other.path !== root.path);
    if (rival && this.#options.conflictResolution === 'error') {
      logger.error(
        `Resource conflict: ${path} is in both ${rival.path} and ${root.path}. The first match is served; rename one.`,
      );
    }
  }

  #remove(root: Root, path: string): void {
    const holders = [this.#holders.get(path) ?? []].flat();
    holders.splice(holders.indexOf(root), 1);
    if (holders.length > 0) this.#holders.set(path, holders);
    else this.#holders.delete(path);
  }
}

/** A callback that throws or rejects must end neither the watch nor the process. */
function callSafely(name: string, callback: () => unknown): void {
  new Promise((resolve) => resolve(callback())).catch((error: unknown) => logger.error(`${name} failed.`, error));
}
