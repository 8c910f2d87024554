import type { FSWatcher } from 'node:fs';
import { dirname } from 'node:path';

const { existsSync, statSync, watch } = process.getBuiltinModule('node:fs');

const POLL_MS = 500;

/** A text that changes when the file is replaced; empty while there is no file. */
export function stampOf(file: string): string {
  try {
    const stats = statSync(file, { throwIfNoEntry: false });
    return stats ? `${stats.ino} ${stats.mtimeMs} ${stats.size}` : '';
  } catch {
    return '';
  }
}

/**
 * Calls back when a file may have been replaced, without keeping the process alive.
 * @returns A function that ends the watch.
 */
export function watchFile(file: string, onChange: () => void): () => void {
  let watcher: FSWatcher | undefined;
  let timer: NodeJS.Timeout | undefined;

  function pollInstead(): void {
    watcher?.close();
    let seen: string | undefined;
    timer ??= setInterval(() => {
      const stamp = stampOf(file);
      if (stamp !== seen) onChange();
      seen = stamp;
    }, POLL_MS).unref();
  }

  try {
    // The folder, because a watch on the file would stay with the old file after a replacement.
    watcher = watch(dirname(file), { persistent: false }, () => {
      // If the folder itself went, a new one of that name would go unwatched.
      if (existsSync(file)) onChange();
      else pollInstead();
    }).on('error', pollInstead);
  } catch {
    pollInstead();
  }
  return () => {
    watcher?.close();
    clearInterval(timer);
  };
}
