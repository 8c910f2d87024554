// Small directories that are taken apart and built anew. They are never BigTIFF.
import { FieldType, type Ifd, type Layout, typeBytes } from './ifd.ts';
import { latin1, type Source } from './source.ts';

/** A tag with its value, or with the directory that it points to. */
export type Field = { tag: number; type: number; value: Buffer } | { tag: number; fields: Field[] };

/** The tags that stay, each with the most bytes that its value has. A longer value is not what the tag is for. */
export type AllowedTags = ReadonlyMap<number, number>;

export async function readFields(source: Source, ifd: Ifd, allowed: AllowedTags): Promise<Field[]> {
  const fields: Field[] = [];
  for (const { tag, type, start, length } of ifd.entries) {
    if (length > (allowed.get(tag) ?? 0) || !source.has(start, length)) continue;
    fields.push({ tag, type, value: await source.read(start, length) });
  }
  return fields;
}

/** A directory and its values, for placing at the offset `at`. The directories in `following` are chained to it. */
export function writeIfd(layout: Layout, at: number, fields: Field[], following: Field[][] = []): Buffer {
  const table = [layout.write(fields.length, 2)];
  const values: Buffer[] = [];
  let end = at + 2 + fields.length * 12 + 4;
  const place = (bytes: Buffer): Buffer => {
    const offset = layout.write(end, 4);
    values.push(bytes, Buffer.alloc(bytes.length % 2));
    end += bytes.length + (bytes.length % 2);
    return offset;
  };
  for (const field of fields.toSorted((a, b) => a.tag - b.tag)) {
    const { type, value } =
      'fields' in field ? { type: FieldType.long, value: place(writeIfd(layout, end, field.fields)) } : field;
    table.push(layout.write(field.tag, 2), layout.write(type, 2), layout.write(value.length / typeBytes(type), 4));
    table.push(value.length > 4 ? place(value) : Buffer.concat([value], 4));
  }
  const [next, ...rest] = following;
  table.push(next ? place(writeIfd(layout, end, next, rest)) : Buffer.alloc(4));
  return Buffer.concat([...table, ...values]);
}

export function writeTiff(layout: Layout, fields: Field[], following: Field[][] = []): Buffer {
  const header = latin1(layout.isLittleEndian ? 'II*\0\x08\0\0\0' : 'MM\0*\0\0\0\x08');
  return Buffer.concat([header, writeIfd(layout, header.length, fields, following)]);
}
