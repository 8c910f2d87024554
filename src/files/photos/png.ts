// PNG, third edition, which includes animation.
import { crc32 } from 'node:zlib';
import { cleanExif } from './exif.ts';
import { Plan } from './plan.ts';
import { cleanText, isColourProfileText } from './png-text.ts';
import { latin1, Source } from './source.ts';
import { damaged, Uncleanable } from './uncleanable.ts';

const SIGNATURE_BYTES = 8;
/** A chunk's length, type and checksum. */
const FRAME_BYTES = 12;
const MAX_METADATA_BYTES = 4 * 1024 * 1024;

const KEPT_WHOLE = new Set([
  ...['IHDR', 'PLTE', 'IDAT', 'IEND', 'tRNS', 'CgBI'],
  ...['iCCP', 'sRGB', 'gAMA', 'cHRM', 'cICP', 'mDCV', 'mDCv', 'cLLI', 'cLLi', 'sBIT', 'gmAP'],
  ...['acTL', 'fcTL', 'fdAT'],
  ...['bKGD', 'hIST', 'pHYs', 'oFFs', 'pCAL', 'sCAL', 'sTER', 'npTc', 'npLb', 'npOl'],
]);
const TEXT = new Set(['tEXt', 'zTXt', 'iTXt']);

export async function planPng(source: Source, isGainMap = false): Promise<Plan> {
  const plan = new Plan().add({ start: 0, length: SIGNATURE_BYTES });
  let hasPixels = false;
  for (let start = SIGNATURE_BYTES, type = ''; type !== 'IEND' && start < source.size; ) {
    source.countParts();
    const head = await source.read(start, 8);
    const size = head.readUInt32BE();
    const chunk = { start, length: FRAME_BYTES + size };
    type = head.toString('latin1', 4);
    if (!/^[a-z]{4}$/i.test(type) || !source.has(start, chunk.length)) throw damaged('a PNG chunk is cut or garbled');
    hasPixels ||= type === 'IDAT';

    if (KEPT_WHOLE.has(type)) {
      plan.add(chunk);
    } else if (/^[A-Z]/.test(type)) {
      throw new Uncleanable(`The picture needs a PNG chunk that is not known, ${type}.`);
    } else if (type === 'gdAT' && !isGainMap) {
      const gainMap = Source.ofBuffer(await source.read(start + 8, size));
      source.countParts(Math.floor(size / 64));
      plan.add(writeChunk(type, await (await planPng(gainMap, true)).toBuffer(gainMap)));
    } else if (TEXT.has(type) && isColourProfileText(await source.read(start + 8, Math.min(size, 80)))) {
      plan.add(chunk);
    } else if ((type === 'eXIf' || TEXT.has(type)) && size <= MAX_METADATA_BYTES) {
      const data = await source.read(start + 8, size);
      source.countParts(Math.floor(size / 64));
      const kept = type === 'eXIf' ? { type, data: await cleanExif(data) } : await cleanText(type, data, source);
      if (kept?.data) plan.add(writeChunk(kept.type, kept.data));
    }
    start += chunk.length;
  }
  if (!hasPixels) throw damaged('it has no pixel data');
  return plan;
}

function writeChunk(type: string, data: Buffer): Buffer {
  const chunk = Buffer.concat([Buffer.alloc(4), latin1(type), data], FRAME_BYTES + data.length);
  chunk.writeUInt32BE(data.length);
  chunk.writeUInt32BE(crc32(chunk.subarray(4, -4)), chunk.length - 4);
  return chunk;
}
