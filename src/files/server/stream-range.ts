import type { FileHandle } from 'node:fs/promises';
import { ServerResponse } from 'node:http';
import type { ByteRange } from './conditions.ts';

// Fresh buffers larger than Node's default cost more in page faults than they save in calls. One that is reused does not.
const FRESH_CHUNK_BYTES = 64 * 1024;
const REUSED_CHUNK_BYTES = 256 * 1024;

/** Settles when the response has ended or its client has gone. */
export async function streamRange(handle: FileHandle, { start, end }: ByteRange, res: ServerResponse): Promise<void> {
  // A middleware that wraps `write`, as compression does, may keep a chunk and never call back.
  const isWrapped = res.write !== ServerResponse.prototype.write;
  const reused = isWrapped ? undefined : Buffer.allocUnsafeSlow(Math.min(REUSED_CHUNK_BYTES, end - start + 1));
  let resume = (): void => {};
  res.once('close', () => resume());
  if (isWrapped) res.on('drain', () => resume());

  for (let position = start; position <= end; ) {
    const buffer = reused ?? Buffer.allocUnsafeSlow(FRESH_CHUNK_BYTES);
    const { bytesRead } = await handle.read(buffer, 0, Math.min(buffer.length, end - position + 1), position);
    // The file was cut short meanwhile. Only a broken connection tells the client that it lacks a part.
    if (bytesRead === 0) res.destroy();
    if (res.destroyed) return;
    position += bytesRead;
    await new Promise<void>((resolve) => {
      resume = resolve;
      const chunk = buffer.subarray(0, bytesRead);
      if (reused) res.write(chunk, () => resolve());
      else if (res.write(chunk) !== false) resolve();
    });
  }
  res.end();
}
