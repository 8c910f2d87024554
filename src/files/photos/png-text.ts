// The text chunks of PNG. Besides captions they carry XMP, and the hex dumps that ImageMagick calls raw profiles.
import { promisify } from 'node:util';
import { inflate } from 'node:zlib';
import { cleanExif } from './exif.ts';
import { latin1, type Source } from './source.ts';
import { cleanXmp, MAX_XMP_BYTES } from './xmp.ts';

const XMP_KEYWORD = 'XML:com.adobe.xmp';
// A small chunk can inflate a thousandfold, so each counts as this many parts.
const PARTS_PER_PROFILE = 25_000;

export function isColourProfileText(data: Buffer): boolean {
  return /^Raw profile type ic[cm]$/i.test(keywordOf(data));
}

/**
 * What stays of a text chunk. Exif stays in the form that it had: as an eXIf chunk it would turn the picture in
 * viewers that took no notice of it before.
 */
export async function cleanText(
  type: string,
  data: Buffer,
  source: Source,
): Promise<{ type: string; data: Buffer } | undefined> {
  const keyword = keywordOf(data);
  const profile = /^Raw profile type (exif|app1|xmp)$/i.exec(keyword)?.[1];
  if (keyword !== XMP_KEYWORD && !profile) return undefined;
  source.countParts(PARTS_PER_PROFILE);
  const text = await readText(type, data.subarray(keyword.length + 1));
  if (!text) return undefined;
  if (!profile) {
    const xmp = cleanXmp(text);
    return xmp && { type: 'iTXt', data: Buffer.concat([latin1(`${keyword}\0\0\0\0\0`), xmp]) };
  }
  // A raw profile is a name, a length, and then the bytes in hex.
  const hex = text.toString('latin1').replace(/^\n[^\n]*\n *\d+/, '');
  const bytes = Buffer.from(hex.replace(/\s+/g, ''), 'hex');
  const kept = profile.toLowerCase() === 'xmp' ? cleanXmp(bytes) : await cleanExif(bytes);
  if (!kept) return undefined;
  const lines = kept.toString('hex').replace(/.{1,72}/g, '$&\n');
  return { type: 'tEXt', data: latin1(`${keyword}\0\n${profile}\n${String(kept.length).padStart(8)}\n${lines}`) };
}

function keywordOf(data: Buffer): string {
  return data.toString('latin1', 0, Math.min(data.indexOf(0), 80));
}

async function readText(type: string, body: Buffer): Promise<Buffer | undefined> {
  if (type === 'tEXt') return body;
  // In iTXt, two bytes about compression are followed by a language and a translated keyword.
  const text = body.subarray(type === 'zTXt' ? 1 : body.indexOf(0, body.indexOf(0, 2) + 1) + 1);
  if (type === 'iTXt' && body[0] === 0) return text;
  return promisify(inflate)(text, { maxOutputLength: MAX_XMP_BYTES }).catch(() => undefined);
}
