// Metadata for generated pictures, written without the code under test. All that must go contains SECRET.
export const SECRET = 'PRIVATE';
export const secret = (what: string) => `${SECRET}-${what}`;

type Part = Buffer | string;
export const join = (...parts: Part[]) => Buffer.concat(parts.map((part) => Buffer.from(part, 'latin1')));

export function uint(width: number, value: number, isLittleEndian = false) {
  const bytes = Buffer.from(value.toString(16).padStart(width * 2, '0'), 'hex');
  return isLittleEndian ? bytes.reverse() : bytes;
}

/** By tag: a short, text, raw bytes, rationals, bytes that an offset points to, or further directories. */
export interface Directory {
  [tag: number]: number | string | Buffer | { ratios: number[] } | { pointsTo: Buffer } | { ifds: Directory[] };
}

export function tiff(
  pages: Directory[],
  { isLittleEndian = false, isBig = false, header = undefined as Buffer | undefined } = {},
) {
  const width = isBig ? 8 : 4;
  const number = (bytes: number, value: number) => uint(bytes, value, isLittleEndian);
  const magic = join(
    isLittleEndian ? 'II' : 'MM',
    isBig ? join(number(2, 43), number(2, 8), number(2, 0)) : number(2, 42),
  );
  let file = header ?? join(magic, number(width, 0));
  const append = (bytes: Buffer) => {
    const at = file.length;
    file = join(file, bytes, Buffer.alloc(bytes.length % 2));
    return at;
  };
  const encode = (value: Directory[number]): [type: number, count: number, bytes: Buffer] => {
    if (typeof value === 'number') return [3, 1, number(2, value)];
    if (typeof value === 'string') return [2, value.length + 1, join(value, '\0')];
    if (Buffer.isBuffer(value)) return [7, value.length, value];
    if ('ratios' in value)
      return [5, value.ratios.length, join(...value.ratios.flatMap((each) => [number(4, each * 100), number(4, 100)]))];
    const offsets = 'ifds' in value ? value.ifds.map((ifd) => write(ifd, 0)) : [append(value.pointsTo)];
    return [isBig ? 16 : 4, offsets.length, join(...offsets.map((offset) => number(width, offset)))];
  };
  const write = (directory: Directory, next: number): number => {
    const entries = Object.entries(directory);
    const countBytes = isBig ? 8 : 2;
    const at = append(Buffer.alloc(countBytes + entries.length * (4 + 2 * width) + width));
    const rows = entries.map(([tag, value]) => {
      const [type, count, bytes] = encode(value);
      const field = bytes.length > width ? number(width, append(bytes)) : Buffer.concat([bytes], width);
      return join(number(2, Number(tag)), number(2, type), number(width, count), field);
    });
    join(number(countBytes, rows.length), ...rows, number(width, next)).copy(file, at);
    return at;
  };
  const first = pages.reduceRight((next, page) => write(page, next), 0);
  if (!header) number(width, first).copy(file, width);
  return file;
}

const appleNote = tiff([{ 17: secret('live-photo-id'), 33: { ratios: [1.25] }, 48: { ratios: [0.5] } }], {
  header: join('Apple iOS\0\0\x01MM'),
});

export const personalTags = (orientation: number): Directory => ({
  271: 'Apple',
  274: orientation,
  315: secret('artist'),
  34665: {
    ifds: [{ 37500: appleNote, 40961: 65535, 40965: { ifds: [{ 1: 'R03' }] }, 42033: secret('serial') }],
  },
  34853: { ifds: [{ 1: 'N', 2: { ratios: [48, 51, 30] }, 3: 'E', 4: { ratios: [2, 17, 40] }, 28: secret('place') }] },
});

export function exif(orientation = 6, isLittleEndian = false) {
  const thumbnail = join('\xff\xd8\xff', secret('thumbnail'));
  return tiff([personalTags(orientation), { 513: { pointsTo: thumbnail }, 514: thumbnail.length }], { isLittleEndian });
}

export const GAIN_MAP_NAMESPACE = 'xmlns:hdrgm="http://ns.adobe.com/hdr-gain-map/1.0/"';

export function xmp(attributes = '', elements = '') {
  return Buffer.from(`<?xpacket begin="\ufeff" id="W5M0MpCehiHzreSzNTczkc9d"?>
<x:xmpmeta xmlns:x="adobe:ns:meta/"><rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#">
 <rdf:Description rdf:about="${secret('id')}" xmlns:exif="http://ns.adobe.com/exif/1.0/"
   xmlns:photoshop="http://ns.adobe.com/photoshop/1.0/" exif:GPSLatitude="48,51.5N" ${attributes}>
  <!-- ${secret('comment')} --><photoshop:City>${secret('city')}</photoshop:City>${elements}
 </rdf:Description>
</rdf:RDF></x:xmpmeta><?xpacket end="w"?>`);
}
