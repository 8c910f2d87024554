// Files that were compressed at build time: `app.js.br` and `app.js.gz` beside `app.js`.
import type { Stats } from 'node:fs';
import { plainFileAt } from './file-stats.ts';
import type { Found } from './find-inside.ts';

export interface Sibling {
  encoding: string;
  path: string;
  stats: Stats;
}

const SUFFIXES = [
  ['br', '.br'],
  ['gzip', '.gz'],
] as const;

// A copy or a checkout writes the files of one build in any order.
const SAME_BUILD_MS = 2000;

/** `findInside` gives the same object for up to a second while a file is unchanged. Until then, the plain file will do. */
const withoutSiblings = new WeakSet<Found>();

/** The path of the file that a sibling would be the copy of. Any other path is returned as it is. */
export function plainPathOf(path: string): string {
  return path.replace(/\.(?:br|gz)$/i, '');
}

/** Best first. One that is older than the file is left over from an earlier version, and does not count. */
export function siblingsOf(file: Found): Sibling[] {
  const siblings: Sibling[] = [];
  if (withoutSiblings.has(file)) return siblings;
  for (const [encoding, suffix] of SUFFIXES) {
    const path = file.path + suffix;
    const stats = plainFileAt(path);
    if (stats && stats.mtimeMs > file.stats.mtimeMs - SAME_BUILD_MS) siblings.push({ encoding, path, stats });
  }
  if (siblings.length === 0) withoutSiblings.add(file);
  return siblings;
}

/** The sibling that `Accept-Encoding` weighs highest, unless it refuses them all or prefers the plain file. */
export function chooseSibling(siblings: Sibling[], acceptEncoding = ''): Sibling | undefined {
  const weights = new Map<string, number>();
  for (const item of acceptEncoding.toLowerCase().split(',')) {
    const [coding = '', weight = '1'] = item.split(/;\s*q=/);
    weights.set(coding.trim(), Number(weight) || 0);
  }
  const weightOf = ({ encoding }: Sibling): number => weights.get(encoding) ?? weights.get('*') ?? 0;
  const [best] = siblings.toSorted((a, b) => weightOf(b) - weightOf(a));
  return best && weightOf(best) > 0 && weightOf(best) >= (weights.get('identity') ?? 0) ? best : undefined;
}
