// Small pictures of each format, with personal metadata in every place that the format has for it.
import { crc32, deflateSync } from 'node:zlib';
import sharp from 'sharp';
import { type Directory, exif, GAIN_MAP_NAMESPACE, join, personalTags, secret, tiff, uint, xmp } from './metadata.ts';

export const WIDTH = 24;
export const HEIGHT = 16;

export const noise = (length: number, seed = 1) =>
  Buffer.from(Array.from({ length }, (_, index) => (index * index * seed + 7 * index) % 251));
export const picture = (seed = 1) =>
  sharp(noise(WIDTH * HEIGHT * 3, seed), { raw: { width: WIDTH, height: HEIGHT, channels: 3 } });

export const segment = (marker: number, ...parts: (Buffer | string)[]) =>
  join(Buffer.of(0xff, marker), uint(2, join(...parts).length + 2), ...parts);
export const xmpSegment = (packet: Buffer) => segment(0xe1, 'http://ns.adobe.com/xap/1.0/\0', packet);
export const withSegments = (jpeg: Buffer, ...segments: Buffer[]) =>
  join(jpeg.subarray(0, 2), ...segments, jpeg.subarray(2));

export function extendedXmpSegments(packet: Buffer) {
  const half = packet.length >> 1;
  const part = (start: number, end?: number) =>
    segment(
      0xe1,
      'http://ns.adobe.com/xmp/extension/\0',
      'A'.repeat(32),
      uint(4, packet.length),
      uint(4, start),
      packet.subarray(start, end),
    );
  return [part(half), part(0, half)];
}

export async function jpeg(orientation = 6) {
  const plain = await picture().withIccProfile('p3').jpeg({ progressive: true }).toBuffer();
  const lastScan = plain.lastIndexOf(Buffer.of(0xff, 0xda));
  const betweenScans = join(segment(0xfe, secret('between-scans')), xmpSegment(xmp()));
  return withSegments(
    join(plain.subarray(0, lastScan), betweenScans, plain.subarray(lastScan), '\0\0\0\x18ftypmp42', secret('video')),
    segment(0xe0, 'JFIF\0\x01\x02\0\0\x01\0\x01\x04\x01', secret('jfif')),
    segment(0xe1, 'Exif\0\0', exif(orientation, orientation === 8)),
    segment(0xed, 'Photoshop 3.0\x008BIM\x04\x04\0\0', uint(4, 17), '\x1c\x02\x5a\0\x0c', secret('iptc'), '\0'),
    ...extendedXmpSegments(xmp()),
  );
}

/** As phones write them: a picture, a preview, a gain map and a video, listed by MPF, a container directory, or both. */
export async function gainMapJpeg({ hasIndex = true, staleBy = 0 } = {}) {
  const preview = await picture(3).jpeg().toBuffer();
  const boost = '<hdrgm:GainMapMax><rdf:Seq><rdf:li>1.5</rdf:li><rdf:li>2.5</rdf:li></rdf:Seq></hdrgm:GainMapMax>';
  const gainMap = withSegments(
    await picture(2).jpeg().toBuffer(),
    segment(0xe1, 'Exif\0\0', exif(1)),
    xmpSegment(xmp(`${GAIN_MAP_NAMESPACE} hdrgm:Version="1.0"`, boost)),
    segment(0xe2, 'urn:iso:std:iso:ts:21496:-1\0', '\0\0\0\0iso-gain-map'),
  );
  const video = join('\0\0\0\x18ftypmp42', secret('video'));
  const item = (semantic: string, length: number) =>
    `<rdf:li rdf:parseType="Resource"><Container:Item Item:Semantic="${semantic}" Item:Length="${length}"/></rdf:li>`;
  const container = 'http://ns.google.com/photos/1.0/container/';
  const items =
    item('Primary', 0) +
    item('Original', preview.length) +
    item('GainMap', gainMap.length) +
    item('MotionPhoto', video.length);
  const packet = xmp(
    `${GAIN_MAP_NAMESPACE} hdrgm:Version="1.0" xmlns:Container="${container}" xmlns:Item="${container}item/"`,
    `<Container:Directory><rdf:Seq>${items}</rdf:Seq></Container:Directory>`,
  );
  const plain = await picture().withIccProfile('p3').jpeg().toBuffer();
  const primary = (length: number) => {
    // Offsets count from the index, which begins at byte 10.
    const entry = (kind: number, size: number, start: number) =>
      join(uint(4, kind), uint(4, size), uint(4, start && start - 10 + staleBy), uint(4, 0));
    const entries = join(
      entry(0x030000, length, 0),
      entry(0x010001, preview.length, length),
      entry(0, gainMap.length, length + preview.length),
    );
    const index = segment(
      0xe2,
      'MPF\0',
      tiff([{ 45056: join('0100'), 45057: 3, 45058: entries, 45059: secret('image-ids') }]),
    );
    return withSegments(plain, hasIndex ? index : join(), segment(0xe1, 'Exif\0\0', exif()), xmpSegment(packet));
  };
  return { bytes: join(primary(primary(10).length), preview, gainMap, video), preview, gainMap };
}

export const pngChunk = (type: string, ...parts: (Buffer | string)[]) =>
  join(uint(4, join(...parts).length), type, ...parts, uint(4, crc32(join(type, ...parts))));

/** Puts chunks right after the header, and right before the end. */
export const withChunks = (png: Buffer, early: Buffer[], late: Buffer[] = []) =>
  join(png.subarray(0, 33), ...early, png.subarray(33, -12), ...late, png.subarray(-12));

export async function png({ hasRawProfile = false } = {}) {
  const hex = (name: string, bytes: Buffer) =>
    deflateSync(`\n${name}\n${String(bytes.length).padStart(8)}\n${bytes.toString('hex')}\n`);
  const early = hasRawProfile
    ? [
        pngChunk('zTXt', 'Raw profile type exif\0\0', hex('exif', join('Exif\0\0', exif()))),
        pngChunk('zTXt', 'Raw profile type xmp\0\0', hex('xmp', xmp())),
      ]
    : [pngChunk('eXIf', exif()), pngChunk('iTXt', 'XML:com.adobe.xmp\0\x01\0\0\0', deflateSync(xmp()))];
  const late = [pngChunk('tEXt', 'Author\0', secret('author')), pngChunk('prVt', secret('chunk'))];
  return join(withChunks(await picture().withIccProfile('p3').png().toBuffer(), early, late), secret('trailer'));
}

/** Two frames, with `between` after the first. */
export async function animatedPng(between: Buffer[]) {
  const frame = (sequence: number) =>
    pngChunk('fcTL', uint(4, sequence), uint(4, WIDTH), uint(4, HEIGHT), uint(8, 0), uint(2, 1), uint(2, 10), '\0\0');
  const second = pngChunk('fdAT', uint(4, 2), deflateSync(Buffer.alloc(HEIGHT * (1 + WIDTH * 3))));
  return withChunks(
    await picture().png().toBuffer(),
    [pngChunk('acTL', uint(4, 2), uint(4, 0)), frame(0)],
    [...between, frame(1), second],
  );
}

const riffChunk = (type: string, ...parts: (Buffer | string)[]) => {
  const data = join(...parts);
  return join(type, uint(4, data.length, true), data, Buffer.alloc(data.length % 2));
};

export async function webp({ isAnimated = false } = {}) {
  const frames = sharp(noise(WIDTH * HEIGHT * 6), {
    raw: { width: WIDTH, height: 2 * HEIGHT, channels: 3, pageHeight: HEIGHT },
  });
  const plain = await (isAnimated ? frames : picture()).withIccProfile('p3').webp().toBuffer();
  plain[20] |= 0x0c;
  const last = isAnimated ? plain.lastIndexOf('ANMF') : plain.length;
  const lastFrame = isAnimated ? riffChunk('ANMF', plain.subarray(last + 8), riffChunk('note', secret('frame'))) : '';
  const metadata = [riffChunk('EXIF', exif()), riffChunk('XMP ', xmp()), riffChunk('note', secret('odd'))];
  return join(riffChunk('RIFF', plain.subarray(8, last), lastFrame, ...metadata), secret('trailer'));
}

export function tiffPage(pixels: Buffer, more: Directory = {}): Directory {
  const height = pixels.length / WIDTH;
  return {
    256: WIDTH,
    257: height,
    258: 8,
    259: 1,
    262: 1,
    273: { pointsTo: pixels },
    277: 1,
    278: height,
    279: pixels.length,
    ...more,
  };
}

/** Two pages and two thumbnails. The first page has a further picture in a SubIFD. */
export function tiffPicture(options: { isLittleEndian?: boolean; isBig?: boolean }) {
  const thumbnail = tiffPage(Buffer.alloc(WIDTH, secret('thumbnail')), { 254: 1 });
  const page = (seed: number, more: Directory = {}) =>
    tiffPage(noise(WIDTH * HEIGHT, seed), { ...personalTags(6), 700: xmp(), ...more });
  return join(tiff([page(1, { 330: { ifds: [thumbnail, page(3)] } }), page(2), thumbnail], options), secret('trailer'));
}

const box = (type: string, ...parts: (Buffer | string)[]) => join(uint(4, 8 + join(...parts).length), type, ...parts);
const version = (number: number) => Buffer.of(number, 0, 0, 0);
const shorts = (...values: number[]) => join(...values.map((value) => uint(2, value)));

/** A picture, a thumbnail with Exif of its own, Exif in two extents, XMP, a description and a video. */
export async function avif({ isInline = false } = {}) {
  const plain = await picture().avif({ effort: 0 }).toBuffer();
  const find = (type: string) =>
    plain.subarray(plain.indexOf(type) - 4).subarray(0, plain.readUInt32BE(plain.indexOf(type) - 4));
  const { icc } = await sharp(await picture().withIccProfile('p3').png().toBuffer()).metadata();
  const pixels = find('mdat').subarray(8);
  const exifItem = join(uint(4, 6), 'Exif\0\0', exif(1));
  const hdr = xmp(`${GAIN_MAP_NAMESPACE} hdrgm:Version="1.0"`);
  const items = [
    { type: 'av01', extents: [pixels.subarray(0, 20), pixels.subarray(20)] },
    { type: 'av01', extents: [join(pixels, secret('thumbnail'))] },
    { type: 'Exif', extents: [exifItem.subarray(0, 40), exifItem.subarray(40)], isInline },
    { type: 'mime', more: 'application/rdf+xml\0', extents: [hdr], isInline },
    { type: 'Exif', extents: [exifItem] },
    { type: 'uri ', more: 'tag:example.com,2024:notes\0', extents: [join(secret('notes'))] },
  ];
  const write = (dataStart: number) => {
    const stores = [[], []] as Buffer[][];
    const locations = items.map(({ extents, isInline = false }, index) => {
      const store = stores[Number(isInline)];
      const places = extents.map((extent) => {
        store.push(join(secret('gap')), extent);
        return join(uint(4, join(...store).length - extent.length), uint(4, extent.length));
      });
      return join(
        shorts(index + 1, Number(isInline), 0),
        uint(4, isInline ? 0 : dataStart),
        shorts(extents.length),
        ...places,
      );
    });
    const entries = items.map(({ type, more = '' }, index) =>
      box('infe', version(2), shorts(index + 1, 0), type, secret('name'), '\0', more),
    );
    const description = box('udes', version(0), 'en\0', secret('title'), '\0\0\0');
    const properties = box(
      'ipco',
      find('av1C'),
      find('ispe'),
      description,
      box('colr', 'prof', icc),
      box('irot', '\x01'),
    );
    const references = [
      box('thmb', shorts(2, 1, 1)),
      box('cdsc', shorts(3, 1, 1)),
      box('cdsc', shorts(4, 1, 1)),
      box('cdsc', shorts(5, 1, 2)),
    ];
    const head = join(
      box('ftyp', 'avif\0\0\0\0avifmif1miaf'),
      box(
        'meta',
        version(0),
        box('hdlr', version(0), uint(4, 0), 'pict', Buffer.alloc(13)),
        box('pitm', version(0), shorts(1)),
        box('iloc', version(1), '\x44\x40', shorts(items.length), ...locations),
        box('iinf', version(0), shorts(items.length), ...entries),
        box('iref', version(0), ...references),
        box(
          'iprp',
          properties,
          box('ipma', version(0), uint(4, 2), '\0\x01\x05\x81\x02\x03\x04\x85', '\0\x02\x02\x81\x02'),
        ),
        isInline ? box('idat', ...stores[1]) : '',
      ),
      box('uuid', Buffer.alloc(16), secret('box')),
    );
    return { head, file: join(head, box('mdat', ...stores[0]), box('mpvd', secret('video'))) };
  };
  return write(write(0).head.length + 8).file;
}

export const GENERATED: Record<string, () => Promise<Buffer> | Buffer> = {
  'progressive JPEG, orientation 6': () => jpeg(6),
  'progressive JPEG, orientation 8': () => jpeg(8),
  'JPEG with a gain map': async () => (await gainMapJpeg()).bytes,
  PNG: () => png(),
  'PNG with raw profiles': () => png({ hasRawProfile: true }),
  'animated PNG': () => animatedPng([pngChunk('eXIf', exif())]),
  WebP: () => webp(),
  'animated WebP': () => webp({ isAnimated: true }),
  'big-endian TIFF': () => tiffPicture({}),
  'little-endian TIFF': () => tiffPicture({ isLittleEndian: true }),
  'big-endian BigTIFF': () => tiffPicture({ isBig: true }),
  'little-endian BigTIFF': () => tiffPicture({ isBig: true, isLittleEndian: true }),
  AVIF: () => avif(),
  'AVIF with inline metadata': () => avif({ isInline: true }),
};
