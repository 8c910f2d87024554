// From the path of a URL to a file that may be shown.
import { sep } from 'node:path';
import { type Found, findInside } from './find-inside.ts';

const DOT_NAME = /(?:^|[/\\])\.(?!well-known(?:[/\\]|$))/;
const NOT_ASCII = /[^ -~]/;
// Patterns are tried on every folder of a path, so thousands of names would stall the process.
const MAX_NAMES = 128;

/** The decoded segments of a path, or undefined if they are too many or one cannot be the name of a file. */
export function namesIn(urlPath: string): string[] | undefined {
  try {
    const encoded = urlPath.split('/').filter(Boolean);
    if (encoded.length > MAX_NAMES) return undefined;
    const names = urlPath.includes('%') ? encoded.map(decodeURIComponent) : encoded;
    return names.some((name) => /[/\\\0]/.test(name)) ? undefined : names;
  } catch {
    return undefined;
  }
}

/** Whether a relative path has a dotfile or a dot folder in it, `..` included and `.well-known` excepted. */
export function hasDotName(path: string): boolean {
  return DOT_NAME.test(path);
}

/** Like `findInside`, but in either Unicode form, and never a dotfile or a link to one. */
export function findPublic(root: string, names: string[]): Found | undefined {
  const path = names.join(sep);
  if (hasDotName(path)) return undefined;
  const found = findInside(root, path) ?? (NOT_ASCII.test(path) ? findRespelled(root, names) : undefined);
  return found && !hasDotName(found.relativePath) ? found : undefined;
}

/** Systems differ in whether they store an accented letter as one code point or two, so each name may have either. */
function findRespelled(root: string, names: string[]): Found | undefined {
  let found: Found | undefined;
  for (const name of names) {
    const folder = found ? found.name + sep : '';
    found = undefined;
    for (const spelling of new Set([name, name.normalize('NFC'), name.normalize('NFD')])) {
      found ??= findInside(root, folder + spelling);
    }
    if (!found) break;
  }
  return found;
}
