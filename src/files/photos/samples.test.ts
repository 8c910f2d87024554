import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { needSamples } from '../../../test/support/needs.ts';
import {
  appearance,
  clean,
  displayTagsIn,
  heifPixels,
  needTools,
  personalTagsIn,
  readTags,
} from '../../../test/support/photos/inspect.ts';
import { cleanPhoto } from './clean-photo.ts';

/** Values that are stored as text, and are long enough not to occur by chance. */
const isSearchable = (value: string, bytes: Buffer) => value.length >= 7 && bytes.includes(value, 0, 'latin1');

test('real photos lose what is personal, and look the same', { timeout: 240_000 }, async (context) => {
  const dir = needSamples(context, 'photos');
  needTools(context, 'exiftool', 'heif-convert');
  const rows = readFileSync(join(dir, 'SOURCES.tsv'), 'utf8').trim().split('\n').slice(1);
  expect(rows.length).toBeGreaterThan(0);
  let searched = 0;

  for (const [name, , , , hasGps] of rows.map((row) => row.split('\t'))) {
    const original = readFileSync(join(dir, name));
    const { path, bytes } = await clean(original);
    const [before, after] = [readTags(original), readTags(bytes)];
    if (hasGps === 'yes') expect(String(personalTagsIn(before)), name).toContain('GPSLatitude');
    expect(personalTagsIn(after), name).toEqual([]);
    expect(displayTagsIn(after).sort(), name).toEqual(displayTagsIn(before).sort());

    const values = personalTagsIn(before)
      .map(([, value]) => value)
      .filter((value) => isSearchable(value, original));
    searched += values.length;
    expect(
      values.filter((value) => isSearchable(value, bytes)),
      name,
    ).toEqual([]);

    if (!name.endsWith('.heic')) expect(await appearance(bytes), name).toEqual(await appearance(original));
    if (/\.(heic|avif)$/.test(name)) expect(heifPixels(bytes), name).toEqual(heifPixels(original));
    if (name.includes('gainmap')) {
      const gainMapOf = (file: Buffer, tags: [string, string][]) => {
        const { 'MPImage2:MPImageStart': start, 'MPImage2:MPImageLength': length } = Object.fromEntries(tags);
        return appearance(file.subarray(Number(start), Number(start) + Number(length)));
      };
      expect(await gainMapOf(bytes, after)).toEqual(await gainMapOf(original, before));
    }
    expect((await cleanPhoto(path)).status, name).toBe('nothing-to-remove');
  }
  expect(searched).toBeGreaterThan(rows.length);
});
