// The log's thread runs the compiled worker, so these tests need a build.
import { readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { eventOf, testEventLog } from '../../../../test/support/event-log-contract.ts';
import { tempFolder } from '../../../../test/support/folders.ts';
import { openDatabase } from '../../../store/sqlite-driver.ts';
import { sqliteLogAt } from './sqlite-log.ts';

const newFile = () => join(tempFolder(), 'events.db');
const open = (file: string) => sqliteLogAt(file).open(() => {});

testEventLog(() => sqliteLogAt(newFile()));

test('only its owner can read the file, and a long log is pruned to the end', async () => {
  const file = newFile();
  const log = await open(file);
  await log.append(Array.from({ length: 3500 }, (_, index) => eventOf(`${index}`)));
  await log.prune(Date.now() + 1000);
  expect(await log.list({ limit: 1 })).toEqual([]);
  await log.close();
  expect(statSync(file).mode & 0o777).toBe(0o600);
  await expect(log.append([eventOf('late')])).rejects.toThrow('closed');
});

test('a file of a later format is refused', async () => {
  const file = newFile();
  openDatabase(file).exec('PRAGMA user_version = 99').close();
  await expect(open(file)).rejects.toThrow(/format 99.*Upgrade Blockyard/);
});

test('a damaged file is refused, and left as it is', async () => {
  const file = newFile();
  writeFileSync(file, 'not a database'.repeat(100));
  await expect(open(file)).rejects.toThrow(/events\.db cannot be opened.*backup/);
  expect(readFileSync(file, 'utf8')).toBe('not a database'.repeat(100));
});
