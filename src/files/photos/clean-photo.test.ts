import { spawnSync } from 'node:child_process';
import { chmodSync, closeSync, openSync, readdirSync, readFileSync, statSync, truncateSync } from 'node:fs';
import { dirname, join as joinPath } from 'node:path';
import sharp from 'sharp';
import { describe, expect, test } from 'vitest';
import { tempFolder } from '../../../test/support/folders.ts';
import {
  appearance,
  clean,
  displayTagsIn,
  needTools,
  personalTagsIn,
  readTags,
} from '../../../test/support/photos/inspect.ts';
import { join, SECRET } from '../../../test/support/photos/metadata.ts';
import { GENERATED, jpeg, picture } from '../../../test/support/photos/pictures.ts';
import { cleanPhoto } from './clean-photo.ts';

const BUILT = new URL('../../../dist/files/photos/clean-photo.js', import.meta.url).href;

describe.each(Object.entries(GENERATED))('%s', (name, generate) => {
  test('loses its personal bytes, looks the same, and needs no second cleaning', async () => {
    const before = await generate();
    const { result, path, bytes } = await clean(before);
    expect(result.status).toBe('cleaned');
    expect([before.includes(SECRET), bytes.includes(SECRET)]).toEqual([true, false]);
    const options = { animated: name === 'animated WebP' };
    expect(await appearance(bytes, options)).toEqual(await appearance(before, options));
    expect((await cleanPhoto(path)).status).toBe('nothing-to-remove');
  });

  test('shows exiftool nothing personal, and the same orientation and colours', async (context) => {
    needTools(context, 'exiftool');
    const original = await generate();
    const [before, after] = [readTags(original), readTags((await clean(original)).bytes)];
    expect(String(personalTagsIn(before))).toContain('GPSLatitude');
    expect(personalTagsIn(after)).toEqual([]);
    expect(after.filter(([, value]) => value.includes(SECRET))).toEqual([]);
    // exiftool does not read inline items; heif.test.ts has a decoder do so.
    if (name.includes('inline')) return;
    // A TIFF has no gain map for Apple's headroom to describe.
    const shown = (tags) =>
      new Set(
        displayTagsIn(tags)
          .map(String)
          .filter((tag) => !(name.includes('TIFF') && tag.startsWith('Apple'))),
      );
    expect(shown(after)).toEqual(shown(before));
  });
});

test.each(['jpeg', 'png', 'webp', 'tiff', 'avif'] as const)('a plain %s file is not rewritten', async (format) => {
  const path = joinPath(tempFolder({ plain: await picture().toFormat(format).toBuffer() }), 'plain');
  const { ino } = statSync(path);
  expect(await cleanPhoto(path)).toEqual({ status: 'nothing-to-remove', format });
  expect(statSync(path).ino).toBe(ino);
});

test.each([
  ['an empty file', ''],
  ['text', 'GPSLatitude'],
  ['a video', '\0\0\0\x14ftypmp42\0\0\0\0isom'],
  ['a sound', 'RIFF\0\0\0\0WAVE'],
])('%s is not a picture, whatever its name', async (_, content) => {
  expect(await cleanPhoto(joinPath(tempFolder({ 'a.jpg': content }), 'a.jpg'))).toEqual({ status: 'not-a-picture' });
});

test('a format that is not cleaned is kept whole, with the reason', async () => {
  const gif = await picture().gif().toBuffer();
  const { result, bytes } = await clean(gif);
  expect(result).toEqual({ status: 'kept-whole', format: 'gif', reason: 'Metadata is not removed from GIF files.' });
  expect(bytes).toEqual(gif);
});

test('a reader of the old file is not disturbed, and the new one has its permissions', async () => {
  const before = await jpeg();
  const path = joinPath(tempFolder({ photo: before }), 'photo');
  chmodSync(path, 0o640);
  const reader = openSync(path, 'r');
  await Promise.all([cleanPhoto(path), cleanPhoto(path)]);
  expect(readFileSync(reader)).toEqual(before);
  closeSync(reader);
  expect((await sharp(readFileSync(path)).metadata()).orientation).toBe(6);
  expect([statSync(path).mode & 0o777, readdirSync(dirname(path))]).toEqual([0o640, ['photo']]);
});

test('a write that fails leaves the original and nothing else', async () => {
  const before = await jpeg();
  const dir = tempFolder({ photo: before });
  const script = `import('${BUILT}').then((m) => m.cleanPhoto('photo')).catch((error) => console.log(error.code))`;
  const limited = ['-c', 'ulimit -f 1; exec "$0" -e "$1"', process.execPath, script];
  expect(spawnSync('sh', limited, { cwd: dir, encoding: 'utf8' }).stdout).toBe('EFBIG\n');
  expect([readdirSync(dir), readFileSync(joinPath(dir, 'photo'))]).toEqual([['photo'], before]);
});

test('memory does not follow the size of the picture', async () => {
  const whole = await jpeg();
  const dir = tempFolder({ photo: join(whole.subarray(0, whole.lastIndexOf(Buffer.of(0xff, 0xd9)))) });
  truncateSync(joinPath(dir, 'photo'), 256 * 2 ** 20);
  const script = `const { cleanPhoto } = await import('${BUILT}');
    const before = process.resourceUsage().maxRSS;
    console.log(JSON.stringify({ ...(await cleanPhoto('photo')), megabytes: (process.resourceUsage().maxRSS - before) / 1024 }));`;
  const { status, megabytes } = JSON.parse(
    spawnSync(process.execPath, ['--input-type=module', '-e', script], { cwd: dir }).stdout,
  );
  expect(status).toBe('cleaned');
  // Read buffers wait for the collector, which lets some 64 MB gather.
  expect(megabytes).toBeLessThan(128);
});
