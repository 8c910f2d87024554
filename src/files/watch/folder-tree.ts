// Follows the files below one folder, with one watch for each folder and none for a file.
import { type FSWatcher, lstatSync, type Stats, statSync, watch } from 'node:fs';
import { readdir } from 'node:fs/promises';
import { basename, join, resolve, sep } from 'node:path';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { findResource, type Root } from '../resources/resource-middleware.ts';
import { isAbsent } from '../server/file-stats.ts';

/** `rename` is a file that has appeared, as in `fs.watch`. */
export type FileEvent = 'rename' | 'change' | 'delete';

export interface TreeListener {
  /** The path is relative to the root. */
  onFile(path: string, event: FileEvent): void;
  /** The system has reported something, which `settle` will look into. */
  onStirred(): void;
  /** A folder cannot be watched or read, and is left to `poll`. */
  onTrouble(error: Error): void;
}

interface Folder {
  /** Relative to the root, with a final separator; empty for the root. */
  prefix: string;
  inode: number | undefined;
  /** For each name, a number that changes with the file. */
  files: Map<string, number>;
  folders: Map<string, Folder>;
  watcher?: FSWatcher;
  isDropped?: boolean;
}

const NAMES_PER_TURN = 500;

/** The caller runs one method at a time, `close` excepted. */
export class FolderTree {
  readonly #root: Root;
  readonly #listener: TreeListener;
  readonly #usePolling: boolean;
  readonly #top = newFolder('');
  readonly #polled = new Set<Folder>();
  /** The names that the system has reported. An empty one stands for the folder itself. */
  #stirred = new Map<Folder, Set<string>>();

  constructor(root: Root, listener: TreeListener, { usePolling = false }: { usePolling?: boolean }) {
    this.#root = root;
    this.#listener = listener;
    this.#usePolling = usePolling;
  }

  /** Finds what no watch reports: a root that has come, gone or been swapped, and changes in folders without a watch. */
  async poll(): Promise<void> {
    const polled = [...this.#polled];
    if (this.#statOf('')?.ino !== this.#top.inode) return this.rescan();
    for (const folder of polled) await this.#list(folder, false);
  }

  rescan(): Promise<void> {
    return this.#open(this.#top);
  }

  /** Looks at the reported names and no others, so a change costs the same in a folder of any size. */
  async settle(): Promise<void> {
    const stirred = this.#stirred;
    this.#stirred = new Map();
    for (const [folder, names] of stirred) {
      if (names.has('')) await this.#open(folder);
      else await this.#checkAll(folder, names, true);
    }
  }

  /** Ends the watches, and reports every file as deleted. */
  close(): void {
    this.#drop(this.#top);
  }

  /** The watch comes before the listing, so that nothing falls between the two. */
  async #open(folder: Folder): Promise<void> {
    if (folder.isDropped) return;
    this.#unwatch(folder);
    const stats = this.#statOf(folder.prefix);
    folder.inode = stats?.ino;
    if (stats?.isDirectory()) this.#watch(folder);
    await this.#list(folder, true);
  }

  #watch(folder: Folder): void {
    const path = resolve(this.#root.path, folder.prefix);
    const pollInstead = (error?: unknown): void => {
      this.#unwatch(folder);
      this.#polled.add(folder);
      if (error) this.#report(error);
    };
    const stir = (_: string, name: string | null): void => {
      // What happens to the folder itself comes under the folder's own name.
      const names = this.#stirred.get(folder) ?? new Set();
      this.#stirred.set(folder, names.add(!name || name === basename(path) ? '' : name));
      this.#listener.onStirred();
    };
    try {
      if (this.#usePolling) pollInstead();
      else folder.watcher = watch(path, { persistent: false }, stir).on('error', pollInstead);
    } catch (error) {
      pollInstead(error);
    }
  }

  #unwatch(folder: Folder): void {
    folder.watcher?.close();
    folder.watcher = undefined;
    this.#polled.delete(folder);
  }

  async #list(folder: Folder, shouldReopen: boolean): Promise<void> {
    let names: string[] = [];
    try {
      names = await readdir(join(this.#root.path, folder.prefix));
    } catch (error) {
      if (!isAbsent(error)) {
        this.#polled.add(folder);
        return this.#report(error);
      }
    }
    const known = [...folder.files.keys(), ...folder.folders.keys()];
    await this.#checkAll(folder, known.length > 0 ? new Set([...known, ...names]) : names, shouldReopen);
    if (folder.watcher) this.#polled.delete(folder);
  }

  /** A subfolder that was made again may have its old inode, so only `shouldReopen` is sure to renew its watch. */
  async #checkAll(folder: Folder, names: Iterable<string>, shouldReopen: boolean): Promise<void> {
    let count = 0;
    for (const name of names) {
      if (++count % NAMES_PER_TURN === 0) await nextTurn();
      if (folder.isDropped) return;
      const stats = this.#statOf(folder.prefix + name);
      this.#noteFile(folder, name, stats);
      const subfolder = this.#noteFolder(folder, name, stats);
      if (subfolder && (shouldReopen || subfolder.inode !== stats?.ino)) await this.#open(subfolder);
    }
  }

  #noteFile({ prefix, files }: Folder, name: string, entry: Stats | undefined): void {
    const path = prefix + name;
    const stats = entry?.isSymbolicLink() ? findResource(this.#root, path.split(sep))?.stats : entry;
    if (stats?.isFile() && this.#root.filter.admitsFile(path)) {
      const [before, now] = [files.get(name), stats.ctimeMs + stats.size + (stats.ino % 2 ** 32)];
      files.set(name, now);
      if (before !== now) this.#listener.onFile(path, before === undefined ? 'rename' : 'change');
    } else if (files.delete(name)) this.#listener.onFile(path, 'delete');
  }

  #noteFolder({ prefix, folders }: Folder, name: string, stats: Stats | undefined): Folder | undefined {
    const known = folders.get(name);
    if (stats?.isDirectory() && this.#root.filter.admitsFolder(prefix + name)) {
      return known ?? folders.set(name, newFolder(prefix + name + sep)).get(name);
    }
    if (known) this.#drop(known);
    folders.delete(name);
    return undefined;
  }

  #drop(folder: Folder): void {
    folder.isDropped = true;
    this.#unwatch(folder);
    for (const name of folder.files.keys()) this.#listener.onFile(folder.prefix + name, 'delete');
    for (const subfolder of folder.folders.values()) this.#drop(subfolder);
    folder.files.clear();
    folder.folders.clear();
  }

  /** Only the root may be a link to a folder. */
  #statOf(path: string): Stats | undefined {
    try {
      return (path ? lstatSync : statSync)(this.#root.path + sep + path, { throwIfNoEntry: false });
    } catch (error) {
      this.#report(error);
      return undefined;
    }
  }

  #report(error: unknown): void {
    if (!isAbsent(error)) this.#listener.onTrouble(error as Error);
  }
}

function newFolder(prefix: string): Folder {
  return { prefix, inode: undefined, files: new Map(), folders: new Map() };
}
