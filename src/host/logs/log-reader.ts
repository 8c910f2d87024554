import { closeSync, fstatSync, openSync, readSync } from 'node:fs';
import { fromStoredText, type LogLine } from './log-line.ts';

const BLOCK_BYTES = 256 * 1024;
const NEWLINE = 0x0a;

/** Reads a rotated log: first its end, then whatever is added. */
export class LogReader {
  readonly #file: string;
  readonly #source: string;
  #inode = 0;
  #offset = 0;

  constructor(file: string, source: string) {
    this.#file = file;
    this.#source = source;
  }

  /** @param maxBytes Gives fewer lines rather than read much more than this. */
  last(count: number, maxBytes = Number.POSITIVE_INFINITY): LogLine[] {
    let lines: LogLine[] = [];
    let bytesLeft = maxBytes;
    for (let age = 0; age === 0 || (lines.length < count && bytesLeft > 0); age++) {
      const wasThere = withFile(age === 0 ? this.#file : `${this.#file}.${age}`, (file) => {
        const bytes = readLastLines(file, count - lines.length, bytesLeft);
        bytesLeft -= bytes.length;
        if (age === 0) this.#moveTo(file.inode, file.size - unfinishedLength(bytes));
        lines = [...this.#parse(bytes), ...lines];
      });
      if (!wasThere && age > 0) break;
    }
    return lines.slice(Math.max(0, lines.length - count));
  }

  added(): LogLine[] {
    let lines: LogLine[] = [];
    const readOn = (file: OpenFile): void => {
      const bytes = file.read(this.#offset, file.size);
      this.#offset += bytes.length - unfinishedLength(bytes);
      lines = [...lines, ...this.#parse(bytes)];
    };
    withFile(this.#file, (current) => {
      if (current.inode !== this.#inode || current.size < this.#offset) {
        withFile(`${this.#file}.1`, (rotated) => rotated.inode === this.#inode && readOn(rotated));
        this.#moveTo(current.inode, 0);
      }
      readOn(current);
    });
    return lines;
  }

  #moveTo(inode: number, offset: number): void {
    this.#inode = inode;
    this.#offset = offset;
  }

  #parse(bytes: Buffer): LogLine[] {
    const wholeLines = bytes.toString().split('\n').slice(0, -1);
    return wholeLines.flatMap((text) => fromStoredText(text, this.#source) ?? []);
  }
}

interface OpenFile {
  inode: number;
  size: number;
  read(start: number, end: number): Buffer;
}

function withFile(path: string, use: (file: OpenFile) => unknown): boolean {
  let descriptor: number;
  try {
    descriptor = openSync(path, 'r');
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === 'ENOENT') return false;
    throw error;
  }
  try {
    const { ino: inode, size } = fstatSync(descriptor);
    const read = (start: number, end: number): Buffer => {
      const bytes = Buffer.alloc(Math.max(0, end - start));
      return bytes.subarray(0, readSync(descriptor, bytes, 0, bytes.length, start));
    };
    use({ inode, size, read });
    return true;
  } finally {
    closeSync(descriptor);
  }
}

function readLastLines(file: OpenFile, count: number, maxBytes: number): Buffer {
  const blocks: Buffer[] = [];
  for (let end = file.size, found = 0; end > 0 && found <= count && file.size - end < maxBytes; end -= BLOCK_BYTES) {
    const block = file.read(Math.max(0, end - BLOCK_BYTES), end);
    found += block.filter((byte) => byte === NEWLINE).length;
    blocks.unshift(block);
  }
  return Buffer.concat(blocks);
}

function unfinishedLength(bytes: Buffer): number {
  return bytes.length - bytes.lastIndexOf(NEWLINE) - 1;
}
