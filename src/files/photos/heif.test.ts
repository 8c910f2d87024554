import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import sharp from 'sharp';
import { expect, test } from 'vitest';
import { tempFolder } from '../../../test/support/folders.ts';
import {
  appearance,
  clean,
  heifPixels,
  needTools,
  personalTagsIn,
  readTags,
} from '../../../test/support/photos/inspect.ts';
import { exif, SECRET, xmp } from '../../../test/support/photos/metadata.ts';
import { avif, picture, segment, withSegments, xmpSegment } from '../../../test/support/photos/pictures.ts';
import { cleanPhoto } from './clean-photo.ts';

test.each([false, true])('a decoder finds the cleaned Exif and XMP (inline: %s)', async (isInline) => {
  const { bytes } = await clean(await avif({ isInline }));
  const metadata = await sharp(bytes).metadata();
  expect(metadata.exif.toString('latin1')).toMatch(/MM\0\*.*Apple iOS.*R03/s);
  expect(metadata.xmp.toString()).toMatch(/^<x:xmpmeta.*hdrgm:Version="1.0".*xmpmeta>$/);
  expect(bytes.toString('latin1').match(/infe|thmb|udes|mpvd/g)).toEqual(['infe', 'infe', 'infe']);
});

test('an unknown property goes when it is all that does', async () => {
  const before = (await clean(await avif())).bytes;
  before.write('note', before.indexOf('colr'));
  const { result, path, bytes } = await clean(before);
  expect([result.status, bytes.includes('note'), await appearance(bytes)]).toEqual([
    'cleaned',
    false,
    await appearance(before),
  ]);
  expect((await cleanPhoto(path)).status).toBe('nothing-to-remove');
});

test('an alpha plane stays', async () => {
  const before = await picture().ensureAlpha(0.5).withXmp(xmp().toString()).avif({ effort: 0 }).toBuffer();
  const { bytes } = await clean(before);
  expect([bytes.includes(SECRET), await appearance(bytes)]).toEqual([false, await appearance(before)]);
});

test('a HEIC from libheif loses its thumbnail', async (context) => {
  needTools(context, 'heif-enc', 'heif-convert', 'heif-info', 'exiftool');
  const source = await picture().resize(192).withIccProfile('p3').jpeg().toBuffer();
  const cwd = tempFolder({ 'in.jpg': withSegments(source, segment(0xe1, 'Exif\0\0', exif(1)), xmpSegment(xmp())) });
  execFileSync('heif-enc', ['--thumb', '96', 'in.jpg', '-o', 'out.heic'], { cwd });
  const before = readFileSync(join(cwd, 'out.heic'));
  const { result, path, bytes } = await clean(before);
  const hasThumbnail = (file: string) => execFileSync('heif-info', [file]).includes('thumbnail:');
  expect(result).toEqual({ status: 'cleaned', format: 'heic' });
  expect([hasThumbnail(join(cwd, 'out.heic')), hasThumbnail(path)]).toEqual([true, false]);
  expect([bytes.includes(SECRET), personalTagsIn(readTags(bytes))]).toEqual([false, []]);
  expect(heifPixels(bytes)).toEqual(heifPixels(before));
  expect((await sharp(bytes).metadata()).icc).toEqual((await sharp(source).metadata()).icc);
});

test('an animation from libavif keeps its frames', async (context) => {
  needTools(context, 'avifenc', 'avifdec', 'exiftool');
  const frames = { 'a.png': await picture(1).png().toBuffer(), 'b.png': await picture(2).png().toBuffer() };
  const cwd = tempFolder({ ...frames, exif: exif(1), xmp: xmp() });
  execFileSync('avifenc', ['--speed', '10', '--exif', 'exif', '--xmp', 'xmp', 'a.png', 'b.png', 'out.avif'], { cwd });
  const before = readFileSync(join(cwd, 'out.avif'));
  const { path, bytes } = await clean(before);
  const frame = (file: string, index: number) => {
    execFileSync('avifdec', ['--index', String(index), file, 'frame.y4m'], { cwd });
    return readFileSync(join(cwd, 'frame.y4m'));
  };
  expect([before.includes(SECRET), bytes.includes(SECRET), personalTagsIn(readTags(bytes))]).toEqual([true, false, []]);
  expect([frame(path, 0), frame(path, 1)]).toEqual([frame('out.avif', 0), frame('out.avif', 1)]);
  expect((await cleanPhoto(path)).status).toBe('nothing-to-remove');
});

test('a picture in an unknown coding, or one that is cut, is kept whole', async () => {
  const whole = await avif();
  const unknown = Buffer.from(whole.toString('latin1').replace('av01', 'new1'), 'latin1');
  expect((await clean(unknown)).result.reason).toContain('not known');
  expect((await clean(whole.subarray(0, whole.indexOf('mdat') + 50))).result.reason).toContain('damaged');
});
