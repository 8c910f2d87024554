import { readdirSync, realpathSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { tempFolder } from '../../../test/support/folders.ts';
import { DataFolder } from '../data/data-folder.ts';
import { useSharedFolder } from './shared-folder.ts';

test('the link lasts without the flag, can be pointed elsewhere, and must lead somewhere', () => {
  const folder = new DataFolder(tempFolder());
  const [first, second] = [tempFolder({ kept: '' }), tempFolder()];
  useSharedFolder(folder, first);
  useSharedFolder(folder, undefined);
  expect(realpathSync(folder.appData)).toBe(first);
  useSharedFolder(folder, second);
  expect([realpathSync(folder.appData), readdirSync(first)]).toEqual([second, ['kept']]);
  rmSync(second, { recursive: true });
  expect(() => useSharedFolder(folder, undefined)).toThrow('links to a folder that is missing');
});

test('a folder that is missing, holds the data folder, or would hide data is refused', () => {
  const outer = tempFolder({ 'data/app/photo': '' });
  const folder = new DataFolder(join(outer, 'data'));
  expect(() => useSharedFolder(folder, join(outer, 'unmounted'))).toThrow('does not exist');
  expect(() => useSharedFolder(folder, outer)).toThrow('lies in the shared folder');
  expect(() => useSharedFolder(folder, tempFolder())).toThrow('would hide');
  expect(readdirSync(folder.appData)).toEqual(['photo']);
});
