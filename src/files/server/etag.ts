import { createHash, type Hash } from 'node:crypto';
import type { Stats } from 'node:fs';
import type { FileHandle } from 'node:fs/promises';
import { isSameVersion, isSettled } from './file-stats.ts';

// What a build makes: each machine has a copy of its own, with another inode and time. Media is not read twice for this.
const BUILT_FILE = /\.([cm]?js|css|html|json|map|wasm)(\.(br|gz))?$/i;
const MAX_HASHED_BYTES = 16 * 1024 * 1024;
const MAX_REMEMBERED = 1000;
const CHUNK_BYTES = 256 * 1024;

const remembered = new Map<string, { stats: Stats; etag: Promise<string> }>();

export function etagOfBytes(bytes: Buffer): string {
  return etagOf(createHash('sha256').update(bytes));
}

/** @param now A time before `stats` were taken. */
export async function etagOfLargeFile(path: string, handle: FileHandle, stats: Stats, now: number): Promise<string> {
  if (stats.size > MAX_HASHED_BYTES || !BUILT_FILE.test(path)) {
    return `"${[stats.ino, stats.size, stats.ctimeMs].map((part) => part.toString(36)).join('-')}"`;
  }
  const known = remembered.get(path);
  if (known && isSameVersion(known.stats, stats)) return known.etag;
  // The promise is kept, so that requests which come together read the file once.
  const etag = hashFile(handle, stats.size);
  if (remembered.size >= MAX_REMEMBERED) remembered.clear();
  if (isSettled(stats, now)) remembered.set(path, { stats, etag });
  etag.catch(() => remembered.delete(path));
  return etag;
}

async function hashFile(handle: FileHandle, size: number): Promise<string> {
  const hash = createHash('sha256');
  const chunk = Buffer.allocUnsafe(CHUNK_BYTES);
  for (let position = 0; position < size; ) {
    const { bytesRead } = await handle.read(chunk, 0, Math.min(CHUNK_BYTES, size - position), position);
    if (bytesRead === 0) break;
    hash.update(chunk.subarray(0, bytesRead));
    position += bytesRead;
  }
  return etagOf(hash);
}

function etagOf(hash: Hash): string {
  return `"${hash.digest('base64url').slice(0, 22)}"`;
}
