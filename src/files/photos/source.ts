import type { FileHandle } from 'node:fs/promises';
import { beyondLimit, damaged } from './uncleanable.ts';

const WINDOW_BYTES = 64 * 1024;
const MAX_READ_BYTES = 16 * 1024 * 1024;
const MAX_PARTS = 1_000_000;

type Fetch = (start: number, length: number) => Promise<Buffer>;

/** The bytes of a picture, read a window at a time. No offset or length that a file claims is believed. */
export class Source {
  readonly size: number;
  readonly #fetch: Fetch;
  #window: Buffer = Buffer.alloc(0);
  #windowStart = 0;
  #parts = 0;

  private constructor(size: number, fetch: Fetch) {
    this.size = size;
    this.#fetch = fetch;
  }

  static ofBuffer(bytes: Buffer): Source {
    return new Source(bytes.length, async (start, length) => bytes.subarray(start, start + length));
  }

  static ofFile(file: FileHandle, size: number): Source {
    return new Source(size, async (start, length) => {
      const bytes = Buffer.allocUnsafe(length);
      for (let filled = 0; filled < length; ) {
        const { bytesRead } = await file.read(bytes, filled, length - filled, start + filled);
        if (bytesRead === 0) throw new Error('The file shrank while its metadata was being removed.');
        filled += bytesRead;
      }
      return bytes;
    });
  }

  has(start: number, length: number): boolean {
    return start >= 0 && length >= 0 && start + length <= this.size;
  }

  /** The result shares memory with the window: copy it to change it, or to keep it for long. */
  async read(start: number, length: number): Promise<Buffer> {
    if (!this.has(start, length)) throw damaged('a part lies beyond its end');
    if (length > MAX_READ_BYTES) throw beyondLimit('16 MB of metadata in one block');
    if (start < this.#windowStart || start + length > this.#windowStart + this.#window.length) {
      this.#window = await this.#fetch(start, Math.min(Math.max(length, WINDOW_BYTES), this.size - start));
      this.#windowStart = start;
    }
    return this.#window.subarray(start - this.#windowStart, start - this.#windowStart + length);
  }

  /** At least `least` bytes, and all that follow them in the window. */
  async readOn(start: number, least: number): Promise<Buffer> {
    await this.read(start, least);
    return this.#window.subarray(start - this.#windowStart);
  }

  async hasText(start: number, text: string): Promise<boolean> {
    return this.has(start, text.length) && startsWith(await this.read(start, text.length), text);
  }

  /** Every loop over segments, chunks or tags counts here, which bounds the time that a file can take. */
  countParts(count = 1): void {
    this.#parts += count;
    if (this.#parts > MAX_PARTS) throw beyondLimit('a million parts');
  }
}

export function startsWith(bytes: Buffer, text: string): boolean {
  return bytes.toString('latin1', 0, text.length) === text;
}

export function latin1(text: string): Buffer {
  return Buffer.from(text, 'latin1');
}
