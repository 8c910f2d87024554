// Boxes of the ISO base media file format (ISO/IEC 14496-12).
import type { Range } from './plan.ts';
import { latin1, type Source } from './source.ts';
import { damaged } from './uncleanable.ts';

export const BOX_HEADER_BYTES = 8;
/** The version and flags with which the body of a "full box" begins. */
export const VERSION_BYTES = 4;

export interface Box extends Range {
  type: string;
  body: Range;
}

/** The boxes in a range, up to the first bytes that are not a box. */
export async function* readBoxes(source: Source, within: Range, skip = 0): AsyncGenerator<Box> {
  const end = within.start + within.length;
  for (let start = within.start + skip; start + BOX_HEADER_BYTES <= end; ) {
    source.countParts(10);
    const head = await source.read(start, Math.min(16, end - start));
    const size = head.readUInt32BE();
    const headerBytes = size === 1 ? 16 : BOX_HEADER_BYTES;
    if (head.length < headerBytes) return;
    const length = size === 1 ? Number(head.readBigUInt64BE(8)) : size || end - start;
    if (length < headerBytes || start + length > end) return;
    const body = { start: start + headerBytes, length: length - headerBytes };
    yield { type: head.toString('latin1', 4, 8), start, length, body };
    start += length;
  }
}

/** The boxes that fill a box's body after its first `skip` bytes. */
export async function readChildren(source: Source, parent: Box, skip = 0): Promise<Box[]> {
  const boxes: Box[] = [];
  let length = skip;
  for await (const box of readBoxes(source, parent.body, skip)) {
    boxes.push(box);
    length += box.length;
  }
  if (parent.body.length - length >= BOX_HEADER_BYTES) throw damaged('a box is cut');
  return boxes;
}

/** Reads the fields of a box in order. */
export class Fields {
  readonly #bytes: Buffer;
  at = 0;

  constructor(bytes: Buffer) {
    this.#bytes = bytes;
  }

  static async of(source: Source, { body }: Box): Promise<Fields> {
    return new Fields(await source.read(body.start, body.length));
  }

  bytes(length = this.#bytes.length - this.at): Buffer {
    if (this.at + length > this.#bytes.length) throw damaged('a box is shorter than its fields');
    this.at += length;
    return this.#bytes.subarray(this.at - length, this.at);
  }

  number(width: number): number {
    return this.bytes(width).reduce((value, byte) => value * 256 + byte, 0);
  }

  /** Text up to a zero, or to the end of the box. */
  text(): string {
    const end = this.#bytes.indexOf(0, this.at);
    return this.bytes(end === -1 ? undefined : end + 1 - this.at)
      .toString('latin1')
      .replace('\0', '');
  }
}

export function writeNumber(value: number, width: number): Buffer {
  if (value >= 2 ** (8 * width)) throw damaged('a number does not fit its field');
  const bytes = Buffer.alloc(8);
  bytes.writeBigUInt64BE(BigInt(value));
  return bytes.subarray(8 - width);
}

export function writeBoxHeader(type: string, length: number): Buffer {
  return Buffer.concat([writeNumber(length, 4), latin1(type)]);
}

export function writeBox(type: string, parts: Buffer[]): Buffer {
  const body = Buffer.concat(parts);
  return Buffer.concat([writeBoxHeader(type, BOX_HEADER_BYTES + body.length), body]);
}
