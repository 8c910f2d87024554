// The Multi-Picture Format (CIPA DC-007): an index, in the first image, of the images that follow it.
import { FieldType, type Layout, readIfd, readTiffHeader } from './ifd.ts';
import { type AllowedTags, type Field, readFields, writeTiff } from './ifd-fields.ts';
import { latin1, Source } from './source.ts';
import { beyondLimit, unlessDamaged } from './uncleanable.ts';

export const MAX_IMAGES = 64;
const VERSION = 0xb000;
const NUMBER_OF_IMAGES = 0xb001;
const ENTRIES = 0xb002;
const ENTRY_BYTES = 16;
// The flags that tie an image to its previews, which do not stay.
const DEPENDENCY_FLAGS = 0xc0000000;

// The version, the image's number, and the geometry of a panorama or a stereo pair.
const ATTRIBUTE_TAGS: AllowedTags = new Map(
  [VERSION, 0xb101, ...Array.from({ length: 13 }, (_, index) => 0xb201 + index)].map((tag) => [tag, 8]),
);

export interface MpfEntry {
  attributes: number;
  length: number;
  /** From the start of the index; 0 for the first image. */
  offset: number;
}

/** The first image has entries; any image may have fields that describe itself. */
export interface Mpf {
  layout: Layout;
  entries: MpfEntry[];
  fields: Field[];
}

export async function readMpf(bytes: Buffer): Promise<Mpf | undefined> {
  const source = Source.ofBuffer(bytes);
  const mpf = await unlessDamaged(async () => {
    const { layout, first } = await readTiffHeader(source);
    if (layout.offsetBytes !== 4) return undefined;
    const ifd = await readIfd(source, layout, first);
    const list = ifd.entries.find(({ tag }) => tag === ENTRIES);
    if (!list) return { layout, entries: [], fields: await readFields(source, ifd, ATTRIBUTE_TAGS) };
    const table = await source.read(list.start, list.length);
    const entries = Array.from({ length: Math.floor(table.length / ENTRY_BYTES) }, (_, index) => {
      const word = (position: number): number => layout.read(table, index * ENTRY_BYTES + position * 4, 4);
      return { attributes: word(0), length: word(1), offset: word(2) };
    });
    const own = ifd.next ? await unlessDamaged(() => readIfd(source, layout, ifd.next)) : undefined;
    return { layout, entries, fields: own ? await readFields(source, own, ATTRIBUTE_TAGS) : [] };
  });
  if (mpf && mpf.entries.length > MAX_IMAGES) throw beyondLimit(`${MAX_IMAGES} images`);
  return mpf;
}

/** Whether an image is a large thumbnail, or the picture as it was before editing. */
export function isPreview({ attributes }: MpfEntry): boolean {
  const kind = (attributes >>> 16) & 0xff;
  return kind === 0x01 || kind === 0x04;
}

export function writeMpf({ layout, entries, fields }: Mpf): Buffer {
  if (entries.length === 0) return writeTiff(layout, fields);
  const words = entries.flatMap(({ attributes, length, offset }) => [
    (attributes & ~DEPENDENCY_FLAGS) >>> 0,
    length,
    offset,
    0,
  ]);
  const index: Field[] = [
    { tag: VERSION, type: FieldType.undefined, value: latin1('0100') },
    { tag: NUMBER_OF_IMAGES, type: FieldType.long, value: layout.write(entries.length, 4) },
    { tag: ENTRIES, type: FieldType.undefined, value: Buffer.concat(words.map((word) => layout.write(word, 4))) },
  ];
  return writeTiff(layout, index, fields.length > 0 ? [fields] : []);
}
