import { EXIF_IFD, EXIF_TAGS, INTEROP_IFD, INTEROP_TAGS } from './exif.ts';
import { type Entry, type Ifd, type Layout, readIfd, readNumbers, readTiffHeader, typeBytes } from './ifd.ts';
import type { AllowedTags } from './ifd-fields.ts';
import { Overlay } from './overlay.ts';
import type { Plan } from './plan.ts';
import type { Source } from './source.ts';
import { PAGE_TAGS, RAW_PHOTOMETRICS, RAW_TAGS, Tag } from './tiff-tags.ts';
import { beyondLimit, damaged, Uncleanable, unlessDamaged } from './uncleanable.ts';
import { cleanXmp, MAX_XMP_BYTES } from './xmp.ts';

const MAX_PAGES = 20_000;
const MAX_DEPTH = 4;
const OLD_JPEG = 6;

/** An entry that stays, with its new value if it has one. */
type Kept = Entry & { value?: Buffer };

/** TIFF and BigTIFF, with any number of pages and SubIFDs. */
export async function planTiff(source: Source): Promise<Plan> {
  const { layout, first } = await readTiffHeader(source);
  const overlay = new Overlay(source.size);
  const start = await new TiffCleaner(source, layout, overlay).cleanChain(first, 0);
  if (!start) throw damaged('it has no pixel data');
  overlay.keep({ start: 0, length: layout.offsetBytes });
  overlay.put(layout.offsetBytes, layout.write(start, layout.offsetBytes));
  // Writers often end a file with a byte or two of padding.
  const plan = overlay.toPlan();
  return source.size - plan.length < 8 ? plan.add({ zeros: true, length: source.size - plan.length }) : plan;
}

class TiffCleaner {
  readonly #source: Source;
  readonly #layout: Layout;
  readonly #overlay: Overlay;
  /** For each page that was met, the first page that stays from there on; 0 for none. */
  readonly #pages = new Map<number, number>();

  constructor(source: Source, layout: Layout, overlay: Overlay) {
    this.#source = source;
    this.#layout = layout;
    this.#overlay = overlay;
  }

  /** Cleans a chain of pages, and gives the offset of the first that stays. */
  async cleanChain(first: number, depth: number): Promise<number> {
    if (depth > MAX_DEPTH) throw beyondLimit(`${MAX_DEPTH} levels of pages within pages`);
    const chain: { at: number; entries?: Kept[] }[] = [];
    let at = first;
    while (at && !this.#pages.has(at)) {
      if (this.#pages.set(at, 0).size > MAX_PAGES) throw beyondLimit('20,000 pages');
      const ifd = await readIfd(this.#source, this.#layout, at);
      chain.push({ at, entries: await this.#cleanPage(ifd, depth) });
      at = ifd.next;
    }
    let next = this.#pages.get(at) ?? 0;
    for (const page of chain.reverse()) {
      if (page.entries) {
        await this.#rewrite(page.at, page.entries, next);
        next = page.at;
      }
      this.#pages.set(page.at, next);
    }
    return next;
  }

  /** The entries that stay, or undefined for a thumbnail. */
  async #cleanPage(ifd: Ifd, depth: number): Promise<Kept[] | undefined> {
    const numbers = (tag: number): Promise<number[]> => readNumbers(this.#source, this.#layout, ifd, tag);
    const number = async (tag: number): Promise<number> => (await numbers(tag))[0] ?? 0;
    const entry = (tag: number): Entry | undefined => ifd.entries.find((candidate) => candidate.tag === tag);
    if (ifd.entries.some(({ tag }) => RAW_TAGS.has(tag)) || RAW_PHOTOMETRICS.has(await number(Tag.photometric))) {
      throw new Uncleanable('Metadata is not removed from camera raw files.');
    }
    if (entry(Tag.photoshopLayers)) throw new Uncleanable('Metadata is not removed from TIFF files that have layers.');

    const subIfds = entry(Tag.subIfds);
    const children: number[] = [];
    for (const at of await numbers(Tag.subIfds)) children.push(await this.cleanChain(at, depth + 1));
    const keptChildren = [...new Set(children)].filter((at) => at !== 0);

    // A reduced copy in tiles is a level of a pyramid, which viewers of large pictures need.
    const isReduced = ((await number(Tag.newSubfileType)) & 1) === 1 || (await number(Tag.subfileType)) === 2;
    const isThumbnail = isReduced || !entry(Tag.stripOffsets);
    if (isThumbnail && !entry(Tag.tileOffsets)) {
      if (keptChildren.length > 0)
        throw new Uncleanable('The picture lies within its own thumbnail, as in camera raw files.');
      if (isReduced || this.#pages.size > 1) return undefined;
    }
    if ((await number(Tag.compression)) === OLD_JPEG) {
      throw new Uncleanable('Metadata is not removed from TIFF files with the obsolete kind of JPEG compression.');
    }
    const offsets = [...(await numbers(Tag.stripOffsets)), ...(await numbers(Tag.tileOffsets))];
    const lengths = [...(await numbers(Tag.stripByteCounts)), ...(await numbers(Tag.tileByteCounts))];
    if (offsets.length !== lengths.length || !lengths.some(Boolean))
      throw damaged('it does not say where its pixels are');
    for (const [index, start] of offsets.entries()) this.#overlay.keep({ start, length: lengths[index] ?? 0 });

    const kept: Kept[] = allowedEntries(ifd, PAGE_TAGS);
    if (subIfds && keptChildren.length > 0) {
      const width = typeBytes(subIfds.type);
      kept.push({ ...subIfds, value: Buffer.concat(keptChildren.map((at) => this.#layout.write(at, width))) });
    }
    return [...kept, ...(await this.#cleanXmp(entry(Tag.xmp))), ...(await this.#cleanExif(ifd, EXIF_IFD, EXIF_TAGS))];
  }

  async #cleanXmp(entry: Entry | undefined): Promise<Kept[]> {
    if (!entry || typeBytes(entry.type) !== 1 || entry.length > MAX_XMP_BYTES) return [];
    if (!this.#source.has(entry.start, entry.length)) return [];
    // Every page may name the same packet.
    this.#source.countParts(Math.floor(entry.length / 64));
    const value = cleanXmp(await this.#source.read(entry.start, entry.length));
    if (value && value.length > entry.length) throw new Uncleanable('The cleaned XMP does not fit in its place.');
    return value ? [{ ...entry, value }] : [];
  }

  /** Cleans the directory that `tag` points to, and gives that entry if anything stays. */
  async #cleanExif(parent: Ifd, tag: number, allowed: AllowedTags): Promise<Kept[]> {
    const [at] = (await unlessDamaged(() => readNumbers(this.#source, this.#layout, parent, tag))) ?? [];
    const ifd = at ? await unlessDamaged(() => readIfd(this.#source, this.#layout, at)) : undefined;
    if (!at || !ifd) return [];
    const kept = allowedEntries(ifd, allowed).filter(({ start, length }) => this.#source.has(start, length));
    if (tag === EXIF_IFD) kept.push(...(await this.#cleanExif(ifd, INTEROP_IFD, INTEROP_TAGS)));
    if (kept.length === 0) return [];
    await this.#rewrite(at, kept, 0);
    return parent.entries.filter((entry) => entry.tag === tag);
  }

  async #rewrite(at: number, entries: Kept[], next: number): Promise<void> {
    const layout = this.#layout;
    const width = layout.offsetBytes;
    const table = [layout.write(entries.length, layout.countBytes)];
    for (const { tag, type, start, value, length: oldLength } of entries.toSorted((a, b) => a.tag - b.tag)) {
      const length = value?.length ?? oldLength;
      table.push(layout.write(tag, 2), layout.write(type, 2));
      if (length <= width) {
        table.push(layout.write(length / typeBytes(type), width));
        table.push(Buffer.concat([value ?? (await this.#source.read(start, length))], width));
        continue;
      }
      if (value) this.#overlay.put(start, value);
      else this.#overlay.keep({ start, length });
      table.push(layout.write(length / typeBytes(type), width), layout.write(start, width));
    }
    this.#overlay.put(at, Buffer.concat([...table, layout.write(next, width)]));
  }
}

function allowedEntries(ifd: Ifd, allowed: AllowedTags): Entry[] {
  return ifd.entries.filter(({ tag, length }) => length <= (allowed.get(tag) ?? 0));
}
