// The marker syntax of JPEG (ITU-T T.81, annex B).
import type { Range } from './plan.ts';
import { latin1, type Source } from './source.ts';
import { beyondLimit, damaged } from './uncleanable.ts';

export const START_OF_IMAGE = '\xff\xd8\xff';
export const Marker = {
  soi: 0xd8,
  eoi: 0xd9,
  sos: 0xda,
  app0: 0xe0,
  app1: 0xe1,
  app2: 0xe2,
  app10: 0xea,
  app14: 0xee,
} as const;
const COMMENT = 0xfe;

/** A marker with all that belongs to it; for a scan, that includes the coded data. */
export interface Segment extends Range {
  marker: number;
  /** The content of an application segment or a comment. Other segments are the picture itself, and are not read. */
  payload?: Buffer;
}

/** The segments of the image at `start`. Stray bytes between them are passed over, as decoders do. */
export async function* readSegments(source: Source, start: number): AsyncGenerator<Segment> {
  yield { marker: Marker.soi, start, length: 2 };
  let hasScan = false;
  let at = await findMarker(source, start + 2);
  while (at < source.size) {
    source.countParts();
    const marker = (await source.read(at + 1, 1)).readUInt8();
    if (marker === Marker.eoi) yield { marker, start: at, length: 2 };
    // Viewers show an image that lacks its end marker, so it is cleaned like any other.
    if (marker === Marker.eoi || marker === Marker.soi) break;
    const isMetadata = (marker & 0xf0) === Marker.app0 || marker === COMMENT;
    if (!isMetadata && (marker < 0xc0 || marker > 0xdf)) throw damaged('it has a marker that JPEG does not define');
    const length = 2 + (await source.read(at + 2, 2)).readUInt16BE();
    if (length < 4 || !source.has(at, length)) throw damaged('a JPEG segment has a wrong length');
    const payload = isMetadata ? await source.read(at + 4, length - 4) : undefined;
    const next = await findMarker(source, at + length);
    hasScan ||= marker === Marker.sos;
    yield { marker, start: at, length: marker === Marker.sos ? next - at : length, payload };
    at = next;
  }
  if (!hasScan) throw damaged('it has no pixel data');
}

/** The offset of the next marker that is not a restart, or the end of the file. */
async function findMarker(source: Source, from: number): Promise<number> {
  for (let at = from; source.has(at, 2); ) {
    const bytes = await source.readOn(at, 2);
    const last = bytes.length - 1;
    for (let index = bytes.indexOf(0xff); index !== -1 && index < last; index = bytes.indexOf(0xff, index + 1)) {
      const code = bytes[index + 1] as number;
      if (code !== 0 && code !== 0xff && (code & 0xf8) !== 0xd0) return at + index;
    }
    at += last;
  }
  return source.size;
}

export function writeSegment(marker: number, prefix: string, content: Buffer): Buffer {
  const length = 2 + prefix.length + content.length;
  if (length > 0xffff) throw beyondLimit('64 kB of metadata to keep in one JPEG segment');
  return Buffer.concat([Buffer.of(0xff, marker, length >> 8, length & 0xff), latin1(prefix), content]);
}
