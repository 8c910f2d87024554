// The WebP container (RFC 9649).
import { cleanExif } from './exif.ts';
import { Plan, type Range } from './plan.ts';
import { latin1, type Source } from './source.ts';
import { damaged } from './uncleanable.ts';
import { cleanXmp, MAX_XMP_BYTES } from './xmp.ts';

const HEADER_BYTES = 8;
const FEATURES_BYTES = 10;
const FRAME_HEADER_BYTES = 16;
const EXIF_FLAG = 0x08;
const XMP_FLAG = 0x04;

const PIXELS = new Set(['VP8 ', 'VP8L']);
const KEPT_WHOLE = new Set([...PIXELS, 'ALPH', 'ICCP', 'ANIM']);

/** The range is the whole chunk, with its header and padding. */
interface Chunk extends Range {
  type: string;
  data: Range;
}

export async function planWebp(source: Source): Promise<Plan> {
  const end = Math.min(source.size, HEADER_BYTES + (await source.read(4, 4)).readUInt32LE());
  const body = new Plan();
  const metadata = new Map<string, Buffer | undefined>();
  let features: Buffer | undefined;
  let hasPixels = false;
  for await (const chunk of readChunks(source, 12, end)) {
    const { type, data } = chunk;
    hasPixels ||= PIXELS.has(type) || type === 'ANMF';
    if (type === 'VP8X' && !features) {
      if (data.length < FEATURES_BYTES) throw damaged('its WebP header is too short');
      features = Buffer.from(await source.read(data.start, FEATURES_BYTES));
    } else if (type === 'ANMF') {
      await addFrame(body, source, chunk);
    } else if (KEPT_WHOLE.has(type)) {
      addWhole(body, chunk);
    } else if ((type === 'EXIF' || type === 'XMP ') && !metadata.has(type) && data.length <= MAX_XMP_BYTES) {
      const bytes = await source.read(data.start, data.length);
      const kept = type === 'EXIF' ? await cleanExif(bytes) : cleanXmp(bytes);
      metadata.set(type, kept);
      if (kept) body.add(writeChunk(type, kept));
    }
  }
  if (!hasPixels) throw damaged('it has no pixel data');

  // A flag is only ever cleared: setting one would make viewers heed what they ignored before.
  const gone = (metadata.get('EXIF') ? 0 : EXIF_FLAG) | (metadata.get('XMP ') ? 0 : XMP_FLAG);
  features?.writeUInt8(features.readUInt8() & ~gone);
  const head = Buffer.concat([latin1('WEBP'), features ? writeChunk('VP8X', features) : Buffer.alloc(0)]);
  return new Plan()
    .add(writeHeader('RIFF', head.length + body.length))
    .add(head)
    .addAll(body.pieces);
}

async function* readChunks(source: Source, from: number, end: number): AsyncGenerator<Chunk> {
  for (let start = from; start + HEADER_BYTES <= end; ) {
    source.countParts();
    const head = await source.read(start, HEADER_BYTES);
    const data = { start: start + HEADER_BYTES, length: head.readUInt32LE(4) };
    if (data.start + data.length > end) throw damaged('a WebP chunk is cut');
    const length = HEADER_BYTES + data.length + (data.length % 2);
    // Some writers leave out the last chunk's padding.
    yield { type: head.toString('latin1', 0, 4), start, length: Math.min(length, end - start), data };
    start += length;
  }
}

function addWhole(plan: Plan, { start, length }: Chunk): void {
  plan.add({ start, length }).add({ zeros: true, length: length % 2 });
}

/** A frame of an animation has chunks of its own, which may be of any kind. */
async function addFrame(plan: Plan, source: Source, chunk: Chunk): Promise<void> {
  const { start, length } = chunk.data;
  if (length < FRAME_HEADER_BYTES) throw damaged('a WebP frame is too short');
  const frame = new Plan().add({ start, length: FRAME_HEADER_BYTES });
  for await (const inner of readChunks(source, start + FRAME_HEADER_BYTES, start + length)) {
    if (PIXELS.has(inner.type) || inner.type === 'ALPH') addWhole(frame, inner);
  }
  if (frame.length === length) addWhole(plan, chunk);
  else plan.add(writeHeader('ANMF', frame.length)).addAll(frame.pieces);
}

function writeHeader(type: string, size: number): Buffer {
  if (size > 0xffffffff) throw damaged('it is larger than WebP allows');
  const header = Buffer.concat([latin1(type)], HEADER_BYTES);
  header.writeUInt32LE(size, 4);
  return header;
}

function writeChunk(type: string, data: Buffer): Buffer {
  return Buffer.concat([writeHeader(type, data.length), data, Buffer.alloc(data.length % 2)]);
}
