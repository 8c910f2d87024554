import sharp from 'sharp';
import { expect, test } from 'vitest';
import { appearance, clean } from '../../../test/support/photos/inspect.ts';
import { SECRET, secret, tiff, xmp } from '../../../test/support/photos/metadata.ts';
import { HEIGHT, noise, picture, tiffPage, tiffPicture, WIDTH } from '../../../test/support/photos/pictures.ts';

const pixels = noise(WIDTH * HEIGHT);

test.each([{}, { isBig: true, isLittleEndian: true }])(
  'pages and SubIFDs stay, but not thumbnails (%o)',
  async (options) => {
    const before = tiffPicture(options);
    const { bytes } = await clean(before);
    expect(await sharp(before).metadata()).toMatchObject({ pages: 3, subifds: 2 });
    expect(await sharp(bytes).metadata()).toMatchObject({ pages: 2, subifds: 1 });
    expect(await appearance(bytes, { page: 1 })).toEqual(await appearance(before, { page: 1 }));
    expect(await appearance(bytes, { tiff: { subifd: 0 } })).toEqual(await appearance(before, { tiff: { subifd: 1 } }));
  },
);

test.each(['jpeg', 'lzw', 'deflate'] as const)(
  'a pyramid of %s tiles keeps its levels and profile',
  async (compression) => {
    const options = { compression, pyramid: true, tile: true, tileWidth: 16, tileHeight: 16 };
    const before = await picture().resize(96).withIccProfile('p3').withXmp(xmp().toString()).tiff(options).toBuffer();
    const { bytes } = await clean(before);
    expect([before.includes(SECRET), bytes.includes(SECRET)]).toEqual([true, false]);
    for (const page of [0, 2]) expect(await appearance(bytes, { page })).toEqual(await appearance(before, { page }));
  },
);

test('pages that are chained in a ring end', async () => {
  const before = tiff([tiffPage(pixels, { 315: secret('artist') })]);
  before.writeUInt32BE(8, 8 + 2 + 12 * before.readUInt16BE(8));
  const { bytes } = await clean(before);
  expect([bytes.includes(SECRET), (await sharp(bytes).metadata()).pages]).toEqual([false, 1]);
});

test.each([
  ['DNG', { 50706: Buffer.of(1, 4, 0, 0) }, 'camera raw'],
  ['sensor data in a SubIFD', { 254: 1, 330: { ifds: [tiffPage(pixels, { 262: 32803 })] } }, 'camera raw'],
  ['layers', { 37724: Buffer.alloc(40) }, 'layers'],
  ['obsolete JPEG', { 259: 6 }, 'obsolete'],
  ['a strip beyond the end', { 279: 60_000 }, 'beyond its end'],
])('a file with %s is kept whole', async (_, tags, reason) => {
  const before = tiff([tiffPage(pixels, { 315: secret('artist'), ...tags })]);
  const { result, bytes } = await clean(before);
  expect([result.reason, bytes]).toEqual([expect.stringContaining(reason), before]);
});
