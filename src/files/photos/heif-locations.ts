// The "iloc" box, which says where each item's bytes are.
import { type Box, Fields, writeBox, writeNumber } from './heif-boxes.ts';
import type { Range } from './plan.ts';
import type { Source } from './source.ts';
import { damaged, Uncleanable } from './uncleanable.ts';

export interface Location {
  /** Whether offsets count from the "idat" box, and not from the start of the file. */
  isInline: boolean;
  base: number;
  /** Offsets count from `base`. A length of 0 means all the rest. */
  extents: Range[];
}

export interface Locations {
  version: number;
  offsetBytes: number;
  lengthBytes: number;
  baseBytes: number;
  items: Map<number, Location>;
}

export async function readLocations(source: Source, box: Box): Promise<Locations> {
  const fields = await Fields.of(source, box);
  const version = fields.number(4) >>> 24;
  const widths = fields.number(2);
  const [offsetBytes, lengthBytes, baseBytes] = [widths >> 12, (widths >> 8) & 15, (widths >> 4) & 15];
  const indexBytes = version > 0 ? widths & 15 : 0;
  if (version > 2 || Math.max(offsetBytes, lengthBytes, baseBytes) > 8)
    throw damaged('its item locations are unreadable');
  const idBytes = version < 2 ? 2 : 4;
  const items = new Map<number, Location>();
  for (let count = fields.number(idBytes); count > 0; count--) {
    const id = fields.number(idBytes);
    const method = version > 0 ? fields.number(2) & 15 : 0;
    if (method > 1 || fields.number(2) !== 0)
      throw new Uncleanable('A part of the picture lies in another part or file.');
    const base = fields.number(baseBytes);
    const extentCount = fields.number(2);
    source.countParts(10 * (1 + extentCount));
    const extents = Array.from({ length: extentCount }, () => {
      fields.bytes(indexBytes);
      return { start: fields.number(offsetBytes), length: fields.number(lengthBytes) };
    });
    items.set(id, { isInline: method === 1, base, extents });
  }
  return { version, offsetBytes, lengthBytes, baseBytes, items };
}

export function writeLocations({ version, offsetBytes, lengthBytes, baseBytes, items }: Locations): Buffer {
  const idBytes = version < 2 ? 2 : 4;
  const parts = [
    Buffer.of(version, 0, 0, 0, (offsetBytes << 4) | lengthBytes, baseBytes << 4),
    writeNumber(items.size, idBytes),
  ];
  for (const [id, { isInline, base, extents }] of items) {
    parts.push(writeNumber(id, idBytes), writeNumber(Number(isInline), version > 0 ? 2 : 0), writeNumber(0, 2));
    parts.push(writeNumber(base, baseBytes), writeNumber(extents.length, 2));
    for (const { start, length } of extents)
      parts.push(writeNumber(start, offsetBytes), writeNumber(length, lengthBytes));
  }
  return writeBox('iloc', parts);
}
