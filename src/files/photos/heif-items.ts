// The items of a HEIF file (ISO/IEC 23008-12), how they refer to each other, and which of them stay.
import { type Box, Fields, readChildren, VERSION_BYTES, writeBox, writeNumber } from './heif-boxes.ts';
import type { Source } from './source.ts';
import { Uncleanable } from './uncleanable.ts';

// Not "jpeg": such an item can have Exif within it.
const IMAGE_TYPES = new Set([
  'hvc1',
  'lhv1',
  'av01',
  'avc1',
  'vvc1',
  'unci',
  'mski',
  'grid',
  'iden',
  'iovl',
  'tmap',
  'sato',
]);

export interface Item {
  id: number;
  kind: 'image' | 'exif' | 'xmp' | 'other';
  /** Its "infe" box, without a name. */
  entry: Buffer;
}

export interface Reference {
  type: string;
  from: number;
  to: number[];
}

export async function readItems(source: Source, iinf: Box): Promise<Item[]> {
  const countBytes = (await Fields.of(source, iinf)).number(1) === 0 ? 2 : 4;
  const items: Item[] = [];
  for (const box of await readChildren(source, iinf, VERSION_BYTES + countBytes)) {
    const fields = await Fields.of(source, box);
    const version = fields.number(4) >>> 24;
    if (box.type !== 'infe' || version < 2)
      throw new Uncleanable('The picture lists its parts in a way that is not known.');
    const id = fields.number(version === 2 ? 2 : 4);
    if (fields.number(2) !== 0) throw new Uncleanable('A part of the picture is encrypted.');
    const type = fields.bytes(4).toString('latin1');
    const head = await source.read(box.body.start, fields.at);
    const name = fields.text();
    const rest = type === 'mime' ? fields.bytes() : Buffer.alloc(0);
    const isXmp = /^application\/rdf\+xml\0*$/.test(rest.toString('latin1'));
    const kind = IMAGE_TYPES.has(type) ? 'image' : type === 'Exif' ? 'exif' : isXmp ? 'xmp' : 'other';
    // A name is free text. It is blanked, not cut out, so that a file which loses nothing else needs no padding.
    const blank = /^(Color|Alpha|GMap|Exif|XMP|Image|HEVC Image)$/.test(name) ? name : ' '.repeat(name.length);
    const entry = Buffer.concat([head, Buffer.from(`${blank}\0`), rest], box.body.length);
    items.push({ id, kind, entry: writeBox('infe', [entry]) });
  }
  return items;
}

export function writeItems(version: number, items: Item[]): Buffer {
  const head = [Buffer.of(version, 0, 0, 0), writeNumber(items.length, version === 0 ? 2 : 4)];
  return writeBox('iinf', [...head, ...items.map(({ entry }) => entry)]);
}

export async function readReferences(source: Source, iref: Box): Promise<Reference[]> {
  const idBytes = (await Fields.of(source, iref)).number(1) === 0 ? 2 : 4;
  const references: Reference[] = [];
  for (const box of await readChildren(source, iref, VERSION_BYTES)) {
    const fields = await Fields.of(source, box);
    const from = fields.number(idBytes);
    const length = fields.number(2);
    source.countParts(length);
    references.push({ type: box.type, from, to: Array.from({ length }, () => fields.number(idBytes)) });
  }
  return references;
}

export function writeReferences(version: number, references: Reference[], kept: Set<number>): Buffer {
  const writeId = (id: number): Buffer => writeNumber(id, version === 0 ? 2 : 4);
  const boxes = references.flatMap(({ type, from, to }) => {
    const targets = to.filter((id) => kept.has(id));
    if (!kept.has(from) || targets.length === 0) return [];
    return writeBox(type, [writeId(from), writeNumber(targets.length, 2), ...targets.map(writeId)]);
  });
  return boxes.length > 0 ? writeBox('iref', [Buffer.of(version, 0, 0, 0), ...boxes]) : Buffer.alloc(0);
}

/** The items that stay: all pictures but thumbnails, what they are made of, and the Exif and XMP that describe them. */
export function chooseItems(items: Item[], references: Reference[], primary: number | undefined): Set<number> {
  const kinds = new Map(items.map(({ id, kind }) => [id, kind]));
  const thumbnails = new Set(references.filter(({ type }) => type === 'thmb').map(({ from }) => from));
  // For each item, those that exist for its sake: its tiles, its alpha plane or gain map, its metadata.
  const servants = new Map<number, { id: number; isNeeded: boolean }[]>();
  const serving = new Set<number>();
  const serve = (master: number, id: number, isNeeded: boolean): void => {
    if (!servants.get(master)?.push({ id, isNeeded })) servants.set(master, [{ id, isNeeded }]);
    serving.add(id);
  };
  for (const { type, from, to } of references) {
    for (const id of to) {
      if (type === 'dimg' || type === 'base') serve(from, id, true);
      else if (type === 'auxl' || type === 'cdsc') serve(id, from, type === 'auxl');
    }
  }

  const kept = new Set<number>();
  const keep = (id: number, isNeeded: boolean): void => {
    const kind = kinds.get(id) ?? 'other';
    if (isNeeded && kind !== 'image') throw new Uncleanable('The picture is coded in a way that is not known.');
    if (kind !== 'other') kept.add(id);
  };
  if (primary !== undefined) keep(primary, true);
  for (const { id } of items) if (!serving.has(id) && !thumbnails.has(id)) keep(id, false);
  // The loop also visits what it adds.
  for (const master of kept) for (const { id, isNeeded } of servants.get(master) ?? []) keep(id, isNeeded);
  return kept;
}

/** The "grpl" box, less the items that do not stay. A group may also name tracks. */
export async function cleanGroups(source: Source, grpl: Box, isGone: (id: number) => boolean): Promise<Buffer> {
  const groups: Buffer[] = [];
  for (const box of await readChildren(source, grpl)) {
    const fields = await Fields.of(source, box);
    const head = fields.bytes(VERSION_BYTES + 4);
    const length = fields.number(4);
    source.countParts(length);
    const members = Array.from({ length }, () => fields.number(4)).filter((id) => !isGone(id));
    if (members.length === 0) continue;
    groups.push(
      writeBox(box.type, [head, ...[members.length, ...members].map((id) => writeNumber(id, 4)), fields.bytes()]),
    );
  }
  return groups.length > 0 ? writeBox('grpl', groups) : Buffer.alloc(0);
}
