import { closeSync, fsyncSync, mkdirSync, openSync, renameSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';

/**
 * Writes an owner-only file so that a reader sees the old text or the new, never a part.
 * @param options.durable Also waits until it is on disk. Files that are written again at every start need not.
 */
export function replaceFile(file: string, text: string, { durable = false } = {}): void {
  const draft = `${file}.draft`;
  mkdirSync(dirname(file), { recursive: true, mode: 0o700 });
  writeFileSync(draft, text, { mode: 0o600, flush: durable });
  renameSync(draft, file);
  if (durable) flushFolder(dirname(file));
}

function flushFolder(dir: string): void {
  const descriptor = openSync(dir, 'r');
  try {
    fsyncSync(descriptor);
  } finally {
    closeSync(descriptor);
  }
}
