import { constants, type Stats } from 'node:fs';
import { type FileHandle, open } from 'node:fs/promises';
import { etagOfBytes, etagOfLargeFile } from './etag.ts';
import { isAbsent, isSettled } from './file-stats.ts';
import { MemoryCache } from './memory-cache.ts';

/** One version of a file: its bytes if it is small, or else its open descriptor, which the receiver must close. */
export type Content = { size: number; stats: Stats; etag: string; lastModified: string } & (
  | { bytes: Buffer; handle?: undefined }
  | { handle: FileHandle; bytes?: undefined }
);

const MAX_SMALL_FILE = 512 * 1024;
const CACHE_BYTES = 16 * 1024 * 1024;

// Since the file was found, a link or a named pipe may have taken its place.
const OPEN_FLAGS = constants.O_RDONLY | constants.O_NOFOLLOW | constants.O_NONBLOCK;

const cache = new MemoryCache<Content>(CACHE_BYTES);

/** The content from memory, if it is that of the version that `stats` describes. */
export function cachedContent(path: string, stats: Stats): Content | undefined {
  return cache.get(path, stats);
}

/** Undefined if the file has gone. Length and validators come from the descriptor, so they fit what is read from it. */
export async function openContent(path: string): Promise<Content | undefined> {
  const handle = await open(path, OPEN_FLAGS).catch((error: unknown) => {
    if (!isAbsent(error)) throw error;
  });
  if (!handle) return undefined;

  let isHandedOver = false;
  try {
    const now = Date.now();
    const stats = await handle.stat();
    if (!stats.isFile()) return undefined;
    const lastModified = stats.mtime.toUTCString();
    if (stats.size > MAX_SMALL_FILE) {
      const etag = await etagOfLargeFile(path, handle, stats, now);
      isHandedOver = true;
      return { handle, size: stats.size, stats, etag, lastModified };
    }

    const bytes = await readUpTo(handle, stats.size);
    const content = { bytes, size: bytes.length, stats, etag: etagOfBytes(bytes), lastModified };
    if (isSettled(stats, now)) cache.set(path, content);
    return content;
  } finally {
    if (!isHandedOver) await handle.close();
  }
}

async function readUpTo(handle: FileHandle, size: number): Promise<Buffer> {
  // Not from the shared pool, of which a cached slice would keep the whole alive.
  const buffer = Buffer.allocUnsafeSlow(size);
  let length = 0;
  while (length < size) {
    const { bytesRead } = await handle.read(buffer, length, size - length, length);
    if (bytesRead === 0) break;
    length += bytesRead;
  }
  return buffer.subarray(0, length);
}
