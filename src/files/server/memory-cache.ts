import type { Stats } from 'node:fs';
import { isSameVersion } from './file-stats.ts';

// Roughly what an entry takes beside its bytes, so that empty files cannot pile up without bound.
const ENTRY_BYTES = 2048;

/** What was read from files, by path, within a budget of bytes. The entry that has gone unused longest makes room. */
export class MemoryCache<Entry extends { stats: Stats }> {
  readonly #entries = new Map<string, Entry>();
  #freeBytes: number;

  constructor(maxBytes: number) {
    this.#freeBytes = maxBytes;
  }

  /** Undefined unless the entry was read from the version of the file that `stats` describes. */
  get(path: string, stats: Stats): Entry | undefined {
    const entry = this.#entries.get(path);
    if (!entry) return undefined;
    this.#delete(path);
    if (!isSameVersion(entry.stats, stats)) return undefined;
    this.#add(path, entry);
    return entry;
  }

  set(path: string, entry: Entry): void {
    this.#delete(path);
    this.#add(path, entry);
    for (const oldest of this.#entries.keys()) {
      if (this.#freeBytes >= 0) break;
      this.#delete(oldest);
    }
  }

  #add(path: string, entry: Entry): void {
    this.#entries.set(path, entry);
    this.#freeBytes -= entry.stats.size + ENTRY_BYTES;
  }

  #delete(path: string): void {
    const entry = this.#entries.get(path);
    if (!entry) return;
    this.#entries.delete(path);
    this.#freeBytes += entry.stats.size + ENTRY_BYTES;
  }
}
