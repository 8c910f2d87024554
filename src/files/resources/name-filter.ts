// Which files of a folder are resources. The server and the watcher ask the same filter.
import { sep } from 'node:path';
import picomatch from 'picomatch';
import { plainPathOf } from '../server/precompressed.ts';
import { hasDotName } from '../server/public-path.ts';

export interface FilterOptions {
  /** Endings of the names to serve, such as `.png`, in any letter case. Default, and if empty: all. */
  whitelist?: string[];
  /** Endings of names never to serve. */
  blacklist?: string[];
  ignorePatterns?: (string | RegExp)[];
  depth?: number;
}

/** Each takes a path relative to the folder. */
export interface NameFilter {
  admitsFile(path: string): boolean;
  /** Whether a file is blacklisted, ignored or too deep. */
  bars(path: string): boolean;
  /** False if nothing below it can be admitted. */
  admitsFolder(path: string): boolean;
}

// No expression starts with a star, or has two in a row.
const SIGNS_OF_GLOB = /^\*|(?<!\\)\*\*/;
const SIGNS_OF_EXPRESSION = /^\^|\$$|[\\|]|[.\]]\+(?!\()/;

export function nameFilter(options: FilterOptions): NameFilter {
  const { ignorePatterns = [], depth = Number.POSITIVE_INFINITY } = options;
  const [whitelist, blacklist] = [endingsIn(options, 'whitelist'), endingsIn(options, 'blacklist')];
  const ignoreTests = ignorePatterns.map(ignoreTest);
  const hasLimits = ignoreTests.length > 0 || Number.isFinite(depth);

  function isWithinLimits(path: string, maxNames: number): boolean {
    const names = path.normalize().split(sep);
    if (names.length > maxNames) return false;
    // What is in an ignored folder is ignored too.
    return !names.some((_, last) => ignoreTests.some((test) => test(names.slice(0, last + 1).join('/'))));
  }

  function bars(path: string): boolean {
    return endsInAny(path, blacklist) || (hasLimits && !isWithinLimits(path, depth + 1));
  }

  function admitsFile(path: string): boolean {
    if (hasDotName(path) || (whitelist.length > 0 && !endsInAny(path, whitelist)) || bars(path)) return false;
    // A build that compresses its output leaves `app.js.map.gz` beside `app.js.map`.
    const plainPath = plainPathOf(path);
    return plainPath === path || !bars(plainPath);
  }

  return {
    admitsFile,
    bars,
    admitsFolder: (path) => !hasDotName(path) && (!hasLimits || isWithinLimits(path, depth)),
  };
}

function endingsIn(options: FilterOptions, name: 'whitelist' | 'blacklist'): string[] {
  const endings = options[name] ?? [];
  if (!Array.isArray(endings) || !endings.every((ending) => typeof ending === 'string' && !ending.includes('*'))) {
    throw new TypeError(`${name} must be a list of extensions, such as ['.png', '.svg'].`);
  }
  return endings.map(fold);
}

/** A text is a regular expression or a glob if it has the signs of one, and else any part of the path. */
function ignoreTest(pattern: string | RegExp): (path: string) => boolean {
  // Unlike `test`, `search` keeps no position between calls.
  if (pattern instanceof RegExp) return (path) => path.search(pattern) >= 0;
  const text = pattern.normalize();
  if (!SIGNS_OF_GLOB.test(text) && SIGNS_OF_EXPRESSION.test(text)) return ignoreTest(new RegExp(text));
  return /[*?{]/.test(text) ? picomatch([text, `**/${text}`], { dot: true }) : (path) => path.includes(text);
}

function endsInAny(path: string, endings: string[]): boolean {
  return endings.length > 0 && endings.some((ending) => fold(path).endsWith(ending));
}

function fold(text: string): string {
  return text.normalize().toLowerCase();
}
