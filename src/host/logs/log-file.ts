import { basename, dirname } from 'node:path';
import { finished } from 'node:stream/promises';
import { createStream, type RotatingFileStream } from 'rotating-file-stream';

const KEPT_FILES = 5;
const MAX_PENDING_BYTES = 4 * 1024 * 1024;
const RETRY_AFTER_MS = 10_000;

/** A log that rotates to `<name>.1` and so on. When it cannot be written, lines are dropped and nothing else suffers. */
export class LogFile {
  readonly #file: string;
  readonly #maxBytes: number;
  readonly #onError: (error: Error) => void;
  #stream: RotatingFileStream | undefined;
  #lastWrite: Promise<void> | undefined;
  #retryAt = 0;
  #isFailing = false;

  /** @param onError Called once for each spell of failures. */
  constructor(file: string, maxBytes: number, onError: (error: Error) => void) {
    this.#file = file;
    this.#maxBytes = maxBytes;
    this.#onError = onError;
  }

  /** Gives a promise when the disk has fallen behind; a writer that waits for it loses nothing. */
  write(text: string): Promise<void> | undefined {
    if (!this.#stream && Date.now() >= this.#retryAt) this.#stream = this.#open();
    const stream = this.#stream;
    if (!stream || stream.writableLength > MAX_PENDING_BYTES) return undefined;
    const written = new Promise<void>((resolve) => {
      stream.write(text, (error) => {
        if (!error) this.#isFailing = false;
        resolve();
      });
    });
    this.#lastWrite = written;
    return stream.writableNeedDrain ? written : undefined;
  }

  /** Resolves when what has been written so far can be read. */
  async flushed(): Promise<void> {
    await this.#lastWrite;
  }

  async close(): Promise<void> {
    const stream = this.#stream;
    this.#stream = undefined;
    this.#retryAt = Number.POSITIVE_INFINITY;
    if (stream) await finished(stream.end()).catch(() => {});
  }

  #open(): RotatingFileStream {
    const stream = createStream(basename(this.#file), {
      path: dirname(this.#file),
      size: `${this.#maxBytes}B`,
      rotate: KEPT_FILES,
      mode: 0o600,
    });
    return stream.on('error', (error) => {
      stream.destroy();
      if (this.#stream !== stream) return;
      this.#stream = undefined;
      this.#retryAt = Date.now() + RETRY_AFTER_MS;
      if (!this.#isFailing) this.#onError(error);
      this.#isFailing = true;
    });
  }
}
