import { cleanExif, EXIF_PREFIX } from './exif.ts';
import { Marker, readSegments, type Segment, writeSegment } from './jpeg-segments.ts';
import { type Piece, Plan } from './plan.ts';
import { latin1, type Source, startsWith } from './source.ts';
import { MAX_XMP_BYTES, Xmp } from './xmp.ts';

export const XMP_PREFIX = 'http://ns.adobe.com/xap/1.0/\0';
export const MPF_PREFIX = 'MPF\0';
const EXTENDED_XMP_PREFIX = 'http://ns.adobe.com/xmp/extension/\0';
// After the prefix come a digest of 32 characters, the whole packet's length and this part's offset.
const EXTENDED_XMP_HEADER_BYTES = EXTENDED_XMP_PREFIX.length + 40;
const ISO_GAIN_MAP_PREFIX = 'urn:iso:std:iso:ts:21496:-1\0';

const KEPT_WHOLE: [marker: number, prefix: string][] = [
  [Marker.app2, 'ICC_PROFILE\0'],
  [Marker.app2, ISO_GAIN_MAP_PREFIX],
  // Apple's HDR gain curve.
  [Marker.app2, 'AROT\0'],
  [Marker.app10, 'AROT\0'],
];

/** One of the images in a JPEG file. Its XMP and MPF segments describe the others, so they are written last. */
export interface JpegImage {
  start: number;
  end: number;
  /** What stays, in order, with the places of those two segments. */
  parts: (Plan | 'xmp' | 'mpf')[];
  xmp: Xmp;
  mpf?: { start: number; bytes: Buffer };
  hasGainMapMetadata: boolean;
}

export async function readJpegImage(source: Source, start: number): Promise<JpegImage> {
  let plan = new Plan();
  const image: JpegImage = { start, end: start, parts: [plan], xmp: new Xmp(), hasGainMapMetadata: false };
  const holdPlace = (name: 'xmp' | 'mpf'): void => {
    if (image.parts.includes(name)) return;
    plan = new Plan();
    image.parts.push(name, plan);
  };
  const extendedXmp: { offset: number; bytes: Buffer }[] = [];
  let extendedBytes = 0;

  for await (const segment of readSegments(source, start)) {
    image.end = segment.start + segment.length;
    const { payload } = segment;
    if (!payload) {
      plan.add({ start: segment.start, length: segment.length });
    } else if (is(segment, Marker.app1, XMP_PREFIX)) {
      holdPlace('xmp');
      image.xmp.add(payload.subarray(XMP_PREFIX.length));
    } else if (is(segment, Marker.app1, EXTENDED_XMP_PREFIX)) {
      extendedBytes += payload.length;
      if (payload.length <= EXTENDED_XMP_HEADER_BYTES || extendedBytes > MAX_XMP_BYTES) continue;
      const offset = payload.readUInt32BE(EXTENDED_XMP_HEADER_BYTES - 4);
      extendedXmp.push({ offset, bytes: Buffer.from(payload.subarray(EXTENDED_XMP_HEADER_BYTES)) });
    } else if (is(segment, Marker.app2, MPF_PREFIX)) {
      holdPlace('mpf');
      image.mpf ??= { start: segment.start + 4 + MPF_PREFIX.length, bytes: payload.subarray(MPF_PREFIX.length) };
    } else {
      image.hasGainMapMetadata ||= is(segment, Marker.app2, ISO_GAIN_MAP_PREFIX);
      const kept = await cleanSegment(segment, payload, source);
      if (kept) plan.add(kept);
    }
  }
  if (extendedBytes <= MAX_XMP_BYTES) {
    image.xmp.add(Buffer.concat(extendedXmp.sort((a, b) => a.offset - b.offset).map(({ bytes }) => bytes)));
  }
  image.hasGainMapMetadata ||= image.xmp.describesGainMap;
  return image;
}

function is({ marker, payload }: Segment, wanted: number, prefix: string): boolean {
  return marker === wanted && payload !== undefined && startsWith(payload, prefix);
}

async function cleanSegment(segment: Segment, payload: Buffer, source: Source): Promise<Piece | undefined> {
  const { marker, start, length } = segment;
  if (KEPT_WHOLE.some((kind) => is(segment, ...kind))) return { start, length };
  // Some cameras put another byte after "Exif\0".
  if (is(segment, Marker.app1, 'Exif\0')) {
    source.countParts(Math.floor(payload.length / 12));
    const exif = await cleanExif(payload.subarray(EXIF_PREFIX.length));
    return exif && writeSegment(marker, EXIF_PREFIX, exif);
  }
  if (is(segment, Marker.app0, 'JFIF\0') && payload.length >= 14) {
    // The thumbnail goes, with its width and height. "AMPF" tells Apple's viewers that more images follow.
    const tail = payload.toString('latin1', 12) === '\0\0AMPF' ? '\0\0AMPF' : '\0\0';
    return writeSegment(marker, '', Buffer.concat([payload.subarray(0, 12), latin1(tail)]));
  }
  // It says whether the channels are RGB, YCbCr or CMYK.
  if (is(segment, Marker.app14, 'Adobe')) return writeSegment(marker, '', payload.subarray(0, 12));
  return undefined;
}
