import sharp from 'sharp';
import { expect, test } from 'vitest';
import { appearance, clean, needTools, readTags } from '../../../test/support/photos/inspect.ts';
import { exif, GAIN_MAP_NAMESPACE, join, SECRET, secret, xmp } from '../../../test/support/photos/metadata.ts';
import {
  extendedXmpSegments,
  gainMapJpeg,
  jpeg,
  picture,
  segment,
  withSegments,
  xmpSegment,
} from '../../../test/support/photos/pictures.ts';

const plain = await picture().jpeg().toBuffer();

test.each([
  ['an index and a directory', {}],
  ['a directory alone', { hasIndex: false }],
  ['an index that an editor left stale', { staleBy: 77 }],
])('a gain map named by %s stays where the directory says, and the preview goes', async (_, options) => {
  const { bytes: before, gainMap, preview } = await gainMapJpeg(options);
  const { bytes } = await clean(before);
  const items = [...bytes.toString('latin1').matchAll(/Semantic="(\w+)"[^>]*?(?:Length="(\d+)")?\/>/g)];
  expect(items.map(([, semantic]) => semantic)).toEqual(['Primary', 'GainMap']);
  const kept = bytes.subarray(-Number(items[1][2]));
  expect(await appearance(kept)).toEqual(await appearance(gainMap));
  expect(kept.toString()).toMatch(/GainMapMax><rdf:Seq><rdf:li>1\.5<.*iso-gain-map/s);
  expect([bytes.includes(SECRET), bytes.includes(preview.subarray(-60))]).toEqual([false, false]);
});

test("the index gives the gain map's new place, and Apple's headroom stays", async (context) => {
  needTools(context, 'exiftool');
  const { bytes: before, gainMap } = await gainMapJpeg();
  const { bytes } = await clean(before);
  const tags = Object.fromEntries(readTags(bytes));
  const start = Number(tags['MPImage2:MPImageStart']);
  expect(tags).toMatchObject({
    'MPF0:NumberOfImages': '2',
    'MPImage1:MPImageLength': String(start),
    'MPImage2:MPImageLength': String(bytes.length - start),
    'Apple:HDRHeadroom': '1.25',
    'InteropIFD:InteropIndex': expect.stringContaining('Adobe RGB'),
  });
  expect(await appearance(bytes.subarray(start))).toEqual(await appearance(gainMap));
});

test('libultrahdr finds the same gain map afterwards', async () => {
  const before = withSegments(await picture().withGainMap().jpeg().toBuffer(), segment(0xfe, secret('comment')));
  const { result, bytes } = await clean(before);
  const gainMapOf = async (file: Buffer) => appearance((await sharp(file).metadata()).gainMap.image);
  expect(result.status).toBe('cleaned');
  expect(await gainMapOf(bytes)).toEqual(await gainMapOf(before));
});

test('what stays of extended XMP joins the main packet, under any prefix', async () => {
  const extended = xmp('xmlns:g="http://ns.adobe.com/hdr-gain-map/1.0/" g:Gamma="a &lt; &quot;b"');
  const { bytes } = await clean(withSegments(plain, xmpSegment(xmp()), ...extendedXmpSegments(extended)));
  expect(bytes.toString()).toContain('hdrgm:Gamma="a &#60; &#34;b"');
  expect([bytes.includes(SECRET), bytes.includes('xmp/extension')]).toEqual([false, false]);
});

test('metadata that cannot be read goes, with stray bytes between segments', async () => {
  const brokenXmp = xmpSegment(xmp('xmlns:tiff="http://ns.adobe.com/tiff/1.0/"', '<unclosed>'));
  const { bytes } = await clean(
    withSegments(plain, segment(0xe1, 'Exif\0\0', secret('exif')), join(secret('stray')), brokenXmp),
  );
  expect(bytes).toEqual(plain);
});

test('the orientation is saved from Exif that is cut short', async () => {
  const { bytes } = await clean(withSegments(plain, segment(0xe1, 'Exif\0\0', exif(8).subarray(0, -120))));
  expect((await sharp(bytes).metadata()).orientation).toBe(8);
});

test('a picture that is cut within its pixels is still cleaned', async () => {
  const whole = await jpeg();
  const cut = whole.subarray(0, whole.lastIndexOf(Buffer.of(0xff, 0xd9)) - 5);
  const { bytes } = await clean(cut);
  expect([bytes.includes(SECRET), bytes.subarray(-20)]).toEqual([false, cut.subarray(-20)]);
});

test("a gain map's unreadable XMP keeps the file whole", async () => {
  const before = withSegments(plain, xmpSegment(xmp(GAIN_MAP_NAMESPACE, '<unclosed>')));
  const { result, bytes } = await clean(before);
  expect([result.reason, bytes]).toEqual([expect.stringContaining("gain map's XMP"), before]);
});

test('a file of endless segments is refused by the limit', async () => {
  const { result } = await clean(withSegments(plain, Buffer.alloc(4 * 1_000_001, segment(0xfe))));
  expect(result.reason).toBe('The file has more than a million parts.');
});
