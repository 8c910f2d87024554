// Icons from the `@iconify-json` packages that are installed. A set is megabytes, so it is held only while it is in use.
import { existsSync } from 'node:fs';
import { readFile } from 'node:fs/promises';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { BoundedMap } from '../gateway/bounded-map.ts';

const MAX_ICONS = 1000;
const MAX_CACHED_LENGTH = 16 * 1024;
const MAX_SETS = 3;
/** Long enough for the icons of one page. */
const HOLD_MS = 5000;

type Draw = (name: string) => string | undefined;

export class IconSets {
  readonly #icons = new BoundedMap<string, string | undefined>(MAX_ICONS);
  /** By file. */
  readonly #sets = new BoundedMap<string, Promise<Draw>>(MAX_SETS);

  /** The SVG, or undefined if the set lacks the icon. */
  async draw(file: string, name: string): Promise<string | undefined> {
    const key = `${name} ${file}`;
    if (this.#icons.has(key)) return this.#icons.get(key);
    const svg = (await (this.#sets.get(file) ?? this.#hold(file)))(name);
    if ((svg?.length ?? 0) <= MAX_CACHED_LENGTH) this.#icons.set(key, svg);
    return svg;
  }

  #hold(file: string): Promise<Draw> {
    const set = readSet(file);
    this.#sets.set(file, set);
    setTimeout(() => this.#sets.delete(file), HOLD_MS).unref();
    return set;
  }
}

/** Looks where Node would from each folder, and then among Blockyard's own packages. */
export function findSet(prefix: string, dirs: string[]): string | undefined {
  // Not `require.resolve`, which would remember every name that a client has tried.
  const folders = [...dirs.map((dir) => join(dir, 'index.js')), import.meta.url].flatMap(
    (from) => createRequire(from).resolve.paths('@iconify-json') ?? [],
  );
  const files = [...new Set(folders)].map((folder) => join(folder, '@iconify-json', prefix, 'icons.json'));
  return files.find((file) => existsSync(file));
}

async function readSet(file: string): Promise<Draw> {
  const { drawIcon } = await import('./draw-icon.ts');
  const set = JSON.parse(await readFile(file, 'utf8'));
  return (name) => drawIcon(set, name);
}
