import { type FileHandle, open } from 'node:fs/promises';
import { Writable } from 'node:stream';
import { pipeline } from 'node:stream/promises';

/** What may gather in memory while a write is under way. */
const BUFFER_BYTES = 1024 * 1024;
/** The disk works while the rest arrives, so that the last flush is short. */
const FLUSH_EVERY_BYTES = 8 * 1024 * 1024;

/** Writes from `start` on, and gives the new length once that is on disk. What came before an error is kept. */
export async function appendBytes(path: string, start: number, source: AsyncIterable<Buffer>): Promise<number> {
  const file = await open(path, 'r+');
  const appender = new Appender(file, start);
  try {
    await pipeline(source, appender);
  } finally {
    await appender.settle().finally(() => file.close());
  }
  return appender.position;
}

class Appender extends Writable {
  position: number;
  readonly #file: FileHandle;
  #flushed: number;
  #writing: Promise<void> | undefined;
  #flushing: Promise<void> | undefined;
  #flushError: unknown;

  constructor(file: FileHandle, start: number) {
    super({ highWaterMark: BUFFER_BYTES });
    this.#file = file;
    this.position = start;
    this.#flushed = start;
  }

  override _writev(entries: { chunk: Buffer }[], done: (error?: Error) => void): void {
    this.#writing = this.#write(entries.map(({ chunk }) => chunk)).then(() => done(), done);
  }

  async settle(): Promise<void> {
    await this.#writing;
    await this.#flushing;
    if (!this.#flushError) await this.#flush();
    if (!this.#flushError) return;
    // The system reports a failed flush only once, and may have dropped the bytes while the length still counts them.
    await this.#file.truncate(this.#flushed);
    throw this.#flushError;
  }

  async #write(chunks: Buffer[]): Promise<void> {
    if (this.#flushError) throw this.#flushError;
    const length = chunks.reduce((sum, chunk) => sum + chunk.length, 0);
    const { bytesWritten } = await this.#file.writev(chunks, this.position);
    this.position += bytesWritten;
    // A disk that fills up takes a part without complaint, and refuses the next write.
    if (bytesWritten < length) return this.#write([Buffer.concat(chunks).subarray(bytesWritten)]);
    if (this.position - this.#flushed >= FLUSH_EVERY_BYTES) this.#flushing ??= this.#flush();
  }

  async #flush(): Promise<void> {
    const { position } = this;
    try {
      await this.#file.datasync();
      this.#flushed = position;
    } catch (error) {
      this.#flushError = error;
    }
    this.#flushing = undefined;
  }
}
