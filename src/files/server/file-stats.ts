import { lstatSync, type Stats } from 'node:fs';

const ABSENT = new Set(['ENOENT', 'ENOTDIR', 'ENAMETOOLONG', 'ELOOP']);

// File times move in steps: a tick of the kernel's clock, or up to two seconds where fractions are not stored.
const FINE_STEP_MS = 25;
const COARSE_STEP_MS = 2000;

export function isAbsent(error: unknown): boolean {
  return ABSENT.has((error as NodeJS.ErrnoException).code ?? '');
}

/** Undefined unless a regular file, and not a link to one, is at this path. */
export function plainFileAt(path: string): Stats | undefined {
  try {
    const stats = lstatSync(path, { throwIfNoEntry: false });
    return stats?.isFile() ? stats : undefined;
  } catch (error) {
    if (isAbsent(error)) return undefined;
    throw error;
  }
}

/** Size and modification time are not enough: all files from npm share one date. The change time cannot be set back. */
export function isSameVersion(a: Stats, b: Stats): boolean {
  return a.ctimeMs === b.ctimeMs && a.ino === b.ino && a.size === b.size && a.mtimeMs === b.mtimeMs && a.dev === b.dev;
}

/** Whether any write after the time `now` is sure to show in the file's change time. */
export function isSettled({ ctimeMs }: Stats, now: number): boolean {
  return Math.abs(now - ctimeMs) > (ctimeMs % 1000 === 0 ? COARSE_STEP_MS : FINE_STEP_MS);
}
