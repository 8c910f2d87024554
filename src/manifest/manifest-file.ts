import { readdirSync, readFileSync, type Stats, statSync } from 'node:fs';
import { join, resolve } from 'node:path';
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
  return decode(bytes, file).replace(/\r\n?/g, '\n');
}

function decode(bytes: Buffer, file: string): string {
  const encoding = encodingOf(bytes);
  try {
    const text = new TextDecoder(encoding, { fatal: true }).decode(bytes);
    // UTF-32 and binary files decode without an error, but to text with NULs.
    if (!text.includes('\0')) return text;
  } catch {
    // Reported below, with the line.
  }
  const lines = new TextDecoder(encoding).decode(bytes).split(/\r\n?|\n/);
  const line = lines.findIndex((text) => text.includes('\uFFFD') || text.includes('\0')) + 1;
  throw fileError(file, 'The file is neither UTF-8 nor UTF-16 text.', 'Save it as UTF-8.', line);
}

/** Without a byte-order mark, UTF-16 shows in the zero byte of its first ASCII character. */
function encodingOf(bytes: Buffer): string {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return 'utf-16le';
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return 'utf-16be';
  if (bytes[0] === 0) return 'utf-16be';
  return bytes[1] === 0 ? 'utf-16le' : 'utf-8';
}

function reading<T>(path: string, read: () => T): T {
  try {
    return read();
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    throw fileError(path, `This cannot be read (${code}).`, 'Check that it exists and that you may read it.');
  }
}
