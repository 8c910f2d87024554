// Exif (CIPA DC-008), rebuilt from the few tags that decide how a picture looks.
import { FieldType, type Ifd, Layout, readIfd, readNumbers, readTiffHeader } from './ifd.ts';
import { type AllowedTags, readFields, writeIfd, writeTiff } from './ifd-fields.ts';
import { latin1, Source, startsWith } from './source.ts';
import { unlessDamaged } from './uncleanable.ts';

export const EXIF_PREFIX = 'Exif\0\0';
export const EXIF_IFD = 0x8769;
export const INTEROP_IFD = 0xa005;
const MAKE = 0x010f;
const MAKER_NOTE = 0x927c;

export const IMAGE_TAGS: AllowedTags = new Map([
  [0x0112, 4], // Orientation
  [0x011a, 8], // XResolution
  [0x011b, 8], // YResolution
  [0x0128, 4], // ResolutionUnit
  [0x012d, 1536], // TransferFunction
  [0x013e, 16], // WhitePoint
  [0x013f, 48], // PrimaryChromaticities
  [0x0211, 24], // YCbCrCoefficients
  [0x0213, 4], // YCbCrPositioning
  [0x0214, 48], // ReferenceBlackWhite
]);

export const EXIF_TAGS: AllowedTags = new Map([
  [0x9000, 4], // ExifVersion
  [0xa001, 4], // ColorSpace
  [0xa002, 4], // PixelXDimension, from which browsers work out a picture's natural size
  [0xa003, 4], // PixelYDimension
  [0xa500, 8], // Gamma
]);

// InteropIndex, which is how cameras say Adobe RGB.
export const INTEROP_TAGS: AllowedTags = new Map([[0x0001, 4]]);

const APPLE_HEADER = 'Apple iOS\0\0\x01MM';
// The two numbers from which the headroom of Apple's gain map is computed.
const APPLE_TAGS: AllowedTags = new Map([
  [33, 8],
  [48, 8],
]);

/** What stays of an Exif block, with `EXIF_PREFIX` if it had one; undefined if nothing does. */
export async function cleanExif(block: Buffer): Promise<Buffer | undefined> {
  const prefix = block.subarray(0, startsWith(block, EXIF_PREFIX) ? EXIF_PREFIX.length : 0);
  const source = Source.ofBuffer(block.subarray(prefix.length));
  return unlessDamaged(async () => {
    const { layout, first } = await readTiffHeader(source);
    const follow = async (ifd: Ifd | undefined, tag: number): Promise<Ifd | undefined> => {
      const [at] = (ifd && (await unlessDamaged(() => readNumbers(source, layout, ifd, tag)))) ?? [];
      return at ? unlessDamaged(() => readIfd(source, layout, at)) : undefined;
    };
    const image = await readIfd(source, layout, first);
    const exif = await follow(image, EXIF_IFD);
    const interop = await follow(exif, INTEROP_IFD);

    const fields = await readFields(source, image, IMAGE_TAGS);
    const exifFields = exif ? await readFields(source, exif, EXIF_TAGS) : [];
    const interopFields = interop ? await readFields(source, interop, INTEROP_TAGS) : [];
    const appleNote = exif && (await unlessDamaged(() => cleanAppleNote(source, exif)));
    if (appleNote) {
      // Some readers choose the maker note's format by the make.
      fields.push({ tag: MAKE, type: FieldType.ascii, value: latin1('Apple\0') });
      exifFields.push({ tag: MAKER_NOTE, type: FieldType.undefined, value: appleNote });
    }
    if (interopFields.length > 0) exifFields.push({ tag: INTEROP_IFD, fields: interopFields });
    if (exifFields.length > 0) fields.push({ tag: EXIF_IFD, fields: exifFields });
    if (fields.length === 0) return undefined;
    return Buffer.concat([prefix, writeTiff(new Layout(layout.isLittleEndian), fields)]);
  });
}

async function cleanAppleNote(source: Source, exif: Ifd): Promise<Buffer | undefined> {
  const entry = exif.entries.find(({ tag }) => tag === MAKER_NOTE);
  if (!entry || !(await source.hasText(entry.start, APPLE_HEADER))) return undefined;
  const note = Source.ofBuffer(await source.read(entry.start, entry.length));
  const layout = new Layout(false);
  const fields = await readFields(note, await readIfd(note, layout, APPLE_HEADER.length), APPLE_TAGS);
  if (fields.length === 0) return undefined;
  return Buffer.concat([latin1(APPLE_HEADER), writeIfd(layout, APPLE_HEADER.length, fields)]);
}
