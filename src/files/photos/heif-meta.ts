import { cleanExif, EXIF_PREFIX } from './exif.ts';
import {
  BOX_HEADER_BYTES,
  type Box,
  Fields,
  readChildren,
  VERSION_BYTES,
  writeBox,
  writeNumber,
} from './heif-boxes.ts';
import {
  chooseItems,
  cleanGroups,
  type Item,
  readItems,
  readReferences,
  writeItems,
  writeReferences,
} from './heif-items.ts';
import { type Location, readLocations, writeLocations } from './heif-locations.ts';
import { cleanProperties } from './heif-properties.ts';
import { Overlay } from './overlay.ts';
import { Plan, type Range } from './plan.ts';
import { latin1, Source } from './source.ts';
import { beyondLimit, damaged, Uncleanable } from './uncleanable.ts';
import { cleanXmp, MAX_XMP_BYTES } from './xmp.ts';

const MAX_META_BYTES = 8 * 1024 * 1024;

/** Where items lie: in the file, or in its "idat" box. */
interface Store {
  source: Source;
  overlay: Overlay;
}

/** Gives the new "meta" box, which is no larger than the old one, and marks the data that stays in `overlay`. */
export async function cleanMeta(source: Source, meta: Box, overlay: Overlay): Promise<Buffer> {
  if (meta.length > MAX_META_BYTES) throw beyondLimit('8 MB in its table of contents');
  const boxes = await readChildren(source, meta, VERSION_BYTES);
  const [hdlr, iinf, iloc, iref, pitm, idat] = ['hdlr', 'iinf', 'iloc', 'iref', 'pitm', 'idat'].map((type) =>
    boxes.find((box) => box.type === type),
  );
  if (!hdlr || !iinf || !iloc) throw damaged('it does not say where its pixels are');
  const versionOf = async (box: Box): Promise<number> => (await Fields.of(source, box)).number(1);

  const items = await readItems(source, iinf);
  const references = iref ? await readReferences(source, iref) : [];
  const kept = chooseItems(items, references, pitm && readPrimary(await Fields.of(source, pitm)));
  const locations = await readLocations(source, iloc);
  const inlineSource = Source.ofBuffer(idat ? await source.read(idat.body.start, idat.body.length) : Buffer.alloc(0));
  const inline = { source: inlineSource, overlay: new Overlay(inlineSource.size) };
  for (const item of items.filter(({ id }) => kept.has(id))) {
    const location = locations.items.get(item.id);
    if (!location) continue;
    const store = location.isInline ? inline : { source, overlay };
    if (item.kind === 'image') for (const range of rangesOf(location, store)) store.overlay.keep(range);
    else if (!(await cleanMetadataItem(item, location, store))) kept.delete(item.id);
  }
  for (const id of locations.items.keys()) if (!kept.has(id)) locations.items.delete(id);
  const gone = new Set(items.map(({ id }) => id).filter((id) => !kept.has(id)));

  const parts: Buffer[] = [];
  for (const box of boxes) {
    if (box === iinf)
      parts.push(
        writeItems(
          await versionOf(box),
          items.filter(({ id }) => kept.has(id)),
        ),
      );
    else if (box === iloc) parts.push(writeLocations(locations));
    else if (box === iref) parts.push(writeReferences(await versionOf(box), references, kept));
    else if (box === idat)
      parts.push(writeBox('idat', [await inline.overlay.toPlan(inlineSource.size).toBuffer(inlineSource)]));
    else if (box.type === 'iprp') parts.push(await cleanProperties(source, box, kept));
    else if (box.type === 'grpl') parts.push(await cleanGroups(source, box, (id) => gone.has(id)));
    else if (box.type === 'pitm' || box.type === 'dinf') parts.push(await source.read(box.start, box.length));
  }
  const version = await source.read(meta.body.start, VERSION_BYTES);
  const handler = await source.read(hdlr.body.start, hdlr.body.length);
  const write = (padding: number): Buffer =>
    writeBox('meta', [version, writeBox('hdlr', [handler, Buffer.alloc(padding)]), ...parts]);
  const tight = write(0);
  // A gap that is too small for a "free" box is taken up by zeros after the handler's name.
  const gap = meta.length - tight.length;
  return gap > 0 && gap < BOX_HEADER_BYTES ? write(gap) : tight;
}

function readPrimary(pitm: Fields): number {
  return pitm.number(pitm.number(4) >>> 24 === 0 ? 2 : 4);
}

function rangesOf({ base, extents }: Location, { source }: Store): Range[] {
  return extents.map(({ start, length }) => ({
    start: base + start,
    length: length || Math.max(0, source.size - base - start),
  }));
}

/** Writes what stays of an Exif or XMP item over its first extents, and shortens `location`. False if nothing stays. */
async function cleanMetadataItem({ kind }: Item, location: Location, store: Store): Promise<boolean> {
  const ranges = rangesOf(location, store);
  const old = new Plan().addAll(ranges);
  if (old.length > MAX_XMP_BYTES || !ranges.every(({ start, length }) => store.source.has(start, length))) return false;
  // Every item may name the same bytes.
  store.source.countParts(Math.floor(old.length / 64));
  const bytes = await old.toBuffer(store.source);
  let rest = kind === 'exif' ? await cleanExifItem(bytes) : cleanXmp(bytes);
  if (!rest) return false;
  if (rest.length > old.length) throw new Uncleanable('The cleaned metadata does not fit in its place.');
  location.extents = [];
  for (const { start, length } of ranges) {
    const part = rest.subarray(0, length);
    if (part.length > 0) location.extents.push({ start: start - location.base, length: part.length });
    store.overlay.put(start, part);
    rest = rest.subarray(length);
  }
  return true;
}

/** The item begins with the distance to its TIFF header. */
async function cleanExifItem(bytes: Buffer): Promise<Buffer | undefined> {
  if (bytes.length < 4) return undefined;
  const distance = bytes.readUInt32BE();
  const tiff = await cleanExif(bytes.subarray(4 + distance));
  const prefix = latin1(distance >= EXIF_PREFIX.length ? EXIF_PREFIX : '');
  return tiff && Buffer.concat([writeNumber(prefix.length, 4), prefix, tiff]);
}
