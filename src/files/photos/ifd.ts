// Image file directories: the tables of tags in TIFF 6.0 and BigTIFF, and so in Exif, MPF and Apple's maker note.
import type { Source } from './source.ts';
import { damaged } from './uncleanable.ts';

export const FieldType = { ascii: 2, short: 3, long: 4, undefined: 7, ifd: 13, long8: 16, ifd8: 18 } as const;
const TYPE_BYTES = [0, 1, 1, 2, 4, 8, 1, 1, 2, 4, 8, 4, 8, 4, 0, 0, 8, 8, 8];

/** A file's byte order, and the width of its offsets. */
export class Layout {
  readonly isLittleEndian: boolean;
  readonly offsetBytes: 4 | 8;

  constructor(isLittleEndian: boolean, offsetBytes: 4 | 8 = 4) {
    this.isLittleEndian = isLittleEndian;
    this.offsetBytes = offsetBytes;
  }

  get countBytes(): number {
    return this.offsetBytes === 8 ? 8 : 2;
  }

  get entryBytes(): number {
    return 4 + 2 * this.offsetBytes;
  }

  read(bytes: Buffer, at: number, width: number): number {
    if (width === 8) return Number(this.isLittleEndian ? bytes.readBigUInt64LE(at) : bytes.readBigUInt64BE(at));
    return this.isLittleEndian ? bytes.readUIntLE(at, width) : bytes.readUIntBE(at, width);
  }

  write(value: number, width: number): Buffer {
    const bytes = Buffer.alloc(8);
    bytes.writeBigUInt64BE(BigInt(value));
    return this.isLittleEndian ? bytes.subarray(8 - width).reverse() : bytes.subarray(8 - width);
  }
}

export interface Entry {
  tag: number;
  type: number;
  count: number;
  /** Where the value lies: in the entry itself if it fits there. */
  start: number;
  length: number;
}

export interface Ifd {
  entries: Entry[];
  next: number;
}

export function typeBytes(type: number): number {
  return TYPE_BYTES[type] ?? 0;
}

export async function readTiffHeader(source: Source): Promise<{ layout: Layout; first: number }> {
  const head = await source.read(0, 8);
  const order = head.toString('latin1', 0, 2);
  const version = new Layout(order === 'II').read(head, 2, 2);
  if ((order !== 'II' && order !== 'MM') || (version !== 42 && version !== 43)) throw damaged('a TIFF header is wrong');
  const layout = new Layout(order === 'II', version === 43 ? 8 : 4);
  const width = layout.offsetBytes;
  return { layout, first: layout.read(await source.read(width, width), 0, width) };
}

/** Reads the entries that are there, as decoders do, even if the table claims more. */
export async function readIfd(source: Source, layout: Layout, at: number): Promise<Ifd> {
  const { countBytes, entryBytes, offsetBytes } = layout;
  const claimed = layout.read(await source.read(at, countBytes), 0, countBytes);
  const tableAt = at + countBytes;
  const present = Math.min(claimed, Math.floor((source.size - tableAt) / entryBytes));
  source.countParts(1 + present);
  if (present > 0xffff) throw damaged('a directory has more entries than there are tags');
  const table = await source.read(tableAt, present * entryBytes);
  const entries = new Map<number, Entry>();
  for (let entryAt = 0; entryAt < table.length; entryAt += entryBytes) {
    const tag = layout.read(table, entryAt, 2);
    const type = layout.read(table, entryAt + 2, 2);
    const count = layout.read(table, entryAt + 4, offsetBytes);
    const length = count * typeBytes(type);
    const valueAt = entryAt + 4 + offsetBytes;
    const start = length > offsetBytes ? layout.read(table, valueAt, offsetBytes) : tableAt + valueAt;
    if (length > 0 && !entries.has(tag)) entries.set(tag, { tag, type, count, start, length });
  }
  const nextAt = tableAt + claimed * entryBytes;
  const next = source.has(nextAt, offsetBytes)
    ? layout.read(await source.read(nextAt, offsetBytes), 0, offsetBytes)
    : 0;
  return { entries: [...entries.values()], next };
}

/** The whole numbers under a tag; none if the directory lacks it. */
export async function readNumbers(source: Source, layout: Layout, ifd: Ifd, tag: number): Promise<number[]> {
  const entry = ifd.entries.find((candidate) => candidate.tag === tag);
  if (!entry) return [];
  source.countParts(entry.count);
  const bytes = await source.read(entry.start, entry.length);
  const width = typeBytes(entry.type);
  return Array.from({ length: entry.count }, (_, index) => layout.read(bytes, index * width, width));
}
