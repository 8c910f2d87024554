import type { Stats } from 'node:fs';
import { realpath, stat } from 'node:fs/promises';
import { isAbsolute, join, relative, sep } from 'node:path';

export interface Found {
  /** Absolute, with links resolved. */
  path: string;
  /** The same, relative to the folder that was searched. */
  relativePath: string;
  stats: Stats;
}

const ABSENT = new Set(['ENOENT', 'ENOTDIR', 'ENAMETOOLONG', 'ELOOP']);

/** The file or folder at a path below `root`. Undefined if there is none, or if the path or a link leads outside. */
export async function findInside(root: string, pathInRoot: string): Promise<Found | undefined> {
  try {
    const [realRoot, path] = await Promise.all([realpath(root), realpath(join(root, pathInRoot))]);
    const relativePath = relative(realRoot, path);
    if (relativePath.split(sep)[0] === '..' || isAbsolute(relativePath)) return undefined;
    return { path, relativePath, stats: await stat(path) };
  } catch (error) {
    if (ABSENT.has((error as NodeJS.ErrnoException).code ?? '')) return undefined;
    throw error;
  }
}
