import { readdirSync, readFileSync, type Stats, statSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { decodeText, firstUndecodableLine } from './decode-text.ts';
import { limit } from './limits.ts';
import { fileError } from './problem.ts';

/** What is at a path, or undefined if nothing can be reached there. */
export function statOf(path: string): Stats | undefined {
  try {
    return statSync(path);
  } catch {
    return undefined;
  }
}

/** A path from a manifest, which may have been written on Windows. */
export function pathIn(dir: string, written: string): string {
  return resolve(dir, written.replaceAll('\\', '/'));
}

/** The manifest in a folder, in any letter case. Of several, `.yml` goes before `.yaml` and lower case first. */
export function manifestIn(dir: string): string | undefined {
  if (!statOf(dir)?.isDirectory()) return undefined;
  const names = reading(dir, () => readdirSync(dir)).sort();
  const name =
    names.findLast((name) => /^blocklet\.yml$/i.test(name)) ?? names.findLast((name) => /^blocklet\.yaml$/i.test(name));
  return name && join(dir, name);
}

/** The manifest at a path, which names either the file or its folder. */
export function manifestAt(path: string): string | undefined {
  return statOf(path)?.isFile() ? path : manifestIn(path);
}

/** A manifest's text, without a byte-order mark and with `\n` as its line ending. */
export function readText(file: string): string {
  const maxBytes = limit('BLOCKYARD_MANIFEST_MAX_BYTES', file);
  const stats = reading(file, () => statSync(file));
  if (!stats.isFile()) throw fileError(file, 'This is not a regular file.', 'Put a YAML file in its place.');
  if (stats.size > maxBytes) {
    const message = `The file has ${stats.size} bytes, and the limit is ${maxBytes}.`;
    throw fileError(file, message, 'Shorten it, or raise BLOCKYARD_MANIFEST_MAX_BYTES.');
  }
  const bytes = reading(file, () => readFileSync(file));
  const text = decodeText(bytes);
  if (text !== undefined) return text.replace(/\r\n?/g, '\n');
  throw fileError(file, 'The file is neither UTF-8 nor UTF-16 text.', 'Save it as UTF-8.', firstUndecodableLine(bytes));
}

function reading<T>(path: string, read: () => T): T {
  try {
    return read();
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    throw fileError(path, `This cannot be read (${code}).`, 'Check that it exists and that you may read it.');
  }
}
