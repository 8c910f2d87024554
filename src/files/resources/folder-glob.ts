import type { Dirent } from 'node:fs';
import { readdir, stat } from 'node:fs/promises';
import { join, parse, resolve, sep } from 'node:path';
import picomatch from 'picomatch';
import { isAbsent } from '../server/file-stats.ts';

const WILDCARD = /[*?[{]/;

/** A path whose names may have wildcards. It is read name by name, so only folders that can lead to a match are listed. */
export class FolderGlob {
  readonly hasWildcards: boolean;
  /** How many folders the last expansion looked at. */
  cost = 0;
  readonly #path: string;

  constructor(pattern: string) {
    this.#path = resolve(pattern);
    this.hasWildcards = WILDCARD.test(this.#path);
  }

  /** The folders that match, sorted. A path without wildcards is its own match, even while nothing is there. */
  async expand(): Promise<string[]> {
    if (!this.hasWildcards) return [this.#path];
    const { root } = parse(this.#path);
    let paths = [root];
    let cost = 0;
    for (const name of this.#path.slice(root.length).split(sep)) {
      paths = (await Promise.all(paths.map((path) => step(path, name)))).flat();
      cost += paths.length;
    }
    this.cost = cost;
    const folders = await Promise.all(paths.map(async (path) => ((await isFolder(path)) ? [path] : [])));
    return [...new Set(folders.flat())].sort();
  }
}

async function step(folder: string, pattern: string): Promise<string[]> {
  if (!WILDCARD.test(pattern)) return [join(folder, pattern)];
  const entries = await entriesOf(folder);
  if (pattern === '**') {
    // Not through links, which could form a loop.
    const below = entries.filter((entry) => entry.isDirectory() && !entry.name.startsWith('.'));
    return [folder, ...(await Promise.all(below.map(({ name }) => step(join(folder, name), pattern)))).flat()];
  }
  // A folder that is really named `[id]` is meant as it is written.
  if (entries.some(({ name }) => name === pattern)) return [join(folder, pattern)];
  const matches = picomatch(pattern.normalize());
  return entries
    .filter((entry) => !entry.isFile() && matches(entry.name.normalize()))
    .map(({ name }) => join(folder, name));
}

function entriesOf(folder: string): Promise<Dirent[]> {
  return readdir(folder, { withFileTypes: true }).catch((error: unknown) => unlessPassing(error, []));
}

function isFolder(path: string): Promise<boolean> {
  return stat(path).then(
    (stats) => stats.isDirectory(),
    (error: unknown) => unlessPassing(error, false),
  );
}

/** A failure that will pass, such as a lack of descriptors, must not be taken for a folder that has gone. */
function unlessPassing<T>(error: unknown, nothing: T): T {
  if (isAbsent(error) || (error as NodeJS.ErrnoException).code === 'EACCES') return nothing;
  throw error;
}
