import { expect, test } from 'vitest';
import { clean } from '../../../test/support/photos/inspect.ts';
import { webp } from '../../../test/support/photos/pictures.ts';

test('the header gives the new size, and flags the profile and Exif but no XMP', async () => {
  const { bytes } = await clean(await webp());
  expect([bytes.readUInt32LE(4), bytes[20], bytes.includes('XMP ')]).toEqual([bytes.length - 8, 0x28, false]);
});

test('a file that is cut within its pixels is kept whole', async () => {
  const whole = await webp();
  const cut = whole.subarray(0, whole.indexOf('VP8 ') + 30);
  const { result, bytes } = await clean(cut);
  expect([result.reason, bytes]).toEqual(['The file is damaged: a WebP chunk is cut.', cut]);
});
