import type { FileHandle } from 'node:fs/promises';
import type { ServerResponse } from 'node:http';
import type { ByteRange } from './conditions.ts';

// Four times Node's default: fewer trips through the thread pool, and still little to hold for a slow client.
const CHUNK_BYTES = 256 * 1024;

/** Settles when the response has ended or its client has gone. */
export function streamRange(handle: FileHandle, { start, end }: ByteRange, res: ServerResponse): Promise<void> {
  return new Promise((resolve, reject) => {
    if (res.destroyed) return resolve();
    const source = handle.createReadStream({ start, end, highWaterMark: CHUNK_BYTES });
    res.once('close', () => {
      source.destroy();
      resolve();
    });
    source.once('error', (error) => {
      if (res.headersSent) res.destroy();
      reject(error);
    });
    source.once('end', () => {
      // The file was cut short meanwhile. Only a broken connection tells the client that it lacks a part.
      if (source.bytesRead <= end - start) res.destroy();
      else res.end();
    });
    source.pipe(res, { end: false });
  });
}
