import { realpathSync, type Stats, statSync } from 'node:fs';
import { isAbsolute, join, relative, sep } from 'node:path';
import { isAbsent, isSameVersion, plainFileAt } from './file-stats.ts';

export interface Found {
  /** The path that was asked for. Its extension gives the type. */
  name: string;
  /** Absolute, with links resolved. */
  path: string;
  /** The same, relative to the folder that was searched. */
  relativePath: string;
  stats: Stats;
}

// Resolving links takes a system call for each segment, so the result stands for a moment while the file is unchanged.
const REMEMBER_MS = 1000;
const MAX_REMEMBERED = 1000;

const remembered = new Map<string, Found>();
let forgetAt = 0;

/**
 * The file or folder at a path below `root`. Undefined if there is none, or if the path or a link leads outside.
 * Synchronous, because a trip through the thread pool costs many times what the call itself does.
 */
export function findInside(root: string, name: string): Found | undefined {
  try {
    const asked = root + sep + name;
    const stats = statSync(asked, { throwIfNoEntry: false });
    if (!stats) return undefined;

    forgetIfDue();
    const key = `${root}\0${name}`;
    const known = remembered.get(key);
    if (known && isSameVersion(known.stats, stats) && (known.path === asked || isStillThere(known))) return known;

    const path = realpathSync.native(join(root, name));
    const relativePath = relative(realpathSync.native(root), path);
    if (relativePath.split(sep)[0] === '..' || isAbsolute(relativePath)) return undefined;
    const found = { name, path, relativePath, stats };
    remembered.set(key, found);
    return found;
  } catch (error) {
    if (isAbsent(error)) return undefined;
    throw error;
  }
}

/** A file does not change when its folder is moved, so a link may now reach it by another path. */
function isStillThere({ path, stats }: Found): boolean {
  const now = plainFileAt(path);
  return now !== undefined && isSameVersion(now, stats);
}

function forgetIfDue(): void {
  const now = performance.now();
  if (now < forgetAt && remembered.size < MAX_REMEMBERED) return;
  remembered.clear();
  forgetAt = now + REMEMBER_MS;
}
