// The limits on a manifest, in a command that has little memory.
import { truncateSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { appOf, manifestOf, statusAt } from '../support/apps.ts';
import { tempFolder, writeFiles } from '../support/folders.ts';
import { blockyard, startHost } from '../support/host.ts';
import { MB } from './flood.ts';
import { FLOOD_MB, MAX_RESIDENT_MB, SMALL_HEAP } from './memory-cap.ts';

const REPORT_PEAK = "process.on('exit', () => console.error('peak', process.resourceUsage().maxRSS >> 10));";
const TOO_LARGE = /the limit is 1048576\. Shorten it, or raise BLOCKYARD_MANIFEST_MAX_BYTES/;
const TOO_DEEP = /more than 32 levels deep\. Flatten it, or raise BLOCKYARD_MANIFEST_MAX_DEPTH/;
const TOO_MANY_ALIASES = /more than 100 times\. Write the values out, or raise BLOCKYARD_MANIFEST_MAX_ALIASES/;

const list = (length: number, item: (index: number) => string) => Array.from({ length }, (_, index) => item(index));
// In each of these the name comes last, so that a check which finds it has read the whole file.
const NAME = '\nname: last';
const ofDepth = (levels: number) => `x-a: ${'['.repeat(levels - 1)}${']'.repeat(levels - 1)}${NAME}`;
const withAliases = (count: number) => `x-a: &a text\nx-b: [${list(count, () => '*a')}]${NAME}`;

function ofSize(bytes: number) {
  const setting = (index: number) => `  - name: SETTING_${index}\n    description: ${'What it is for. '.repeat(12)}\n`;
  return `${`environments:\n${list(bytes >> 8, setting).join('')}#`.padEnd(bytes - NAME.length)}${NAME}`;
}

/** @param size Pads the file with a hole, which takes no room on the disk. */
async function check(yaml: string, { env = {}, size = 0 } = {}) {
  const dir = tempFolder({ 'blocklet.yml': yaml, 'peak.cjs': REPORT_PEAK });
  const file = join(dir, 'blocklet.yml');
  if (size) truncateSync(file, size);
  const NODE_OPTIONS = `${SMALL_HEAP} --require ${JSON.stringify(join(dir, 'peak.cjs'))}`;
  const result = await blockyard(['check', file, '--json'], { env: { ...env, NODE_OPTIONS } });
  expect(Number(/^peak (\d+)$/m.exec(result.stderr)?.[1]), result.stderr).toBeLessThan(MAX_RESIDENT_MB);
  return { ...result, name: JSON.parse(result.stdout).name };
}

const refusal = (message: RegExp) => ({ code: 1, stderr: expect.stringMatching(message) });

test.each([
  ['BLOCKYARD_MANIFEST_MAX_BYTES', MB, ofSize, TOO_LARGE],
  ['BLOCKYARD_MANIFEST_MAX_DEPTH', 32, ofDepth, TOO_DEEP],
  ['BLOCKYARD_MANIFEST_MAX_ALIASES', 100, withAliases, TOO_MANY_ALIASES],
])('%s is %i, until it is raised', async (variable, limit, make, message) => {
  expect(await check(make(limit))).toMatchObject({ code: 0, name: 'last' });
  expect(await check(make(limit + 1))).toMatchObject(refusal(message));
  const env = { [variable]: String(limit + 1) };
  expect(await check(make(limit + 1), { env })).toMatchObject({ code: 0, name: 'last' });
});

test.each([
  ['400 MB', NAME, FLOOD_MB * MB, TOO_LARGE],
  ['32,000 levels', ofDepth(32_000), 0, TOO_DEEP],
  ['10,000 aliases', withAliases(10_000), 0, TOO_MANY_ALIASES],
  [
    'aliases that expand to a billion values',
    `x-0: &a0 text\n${list(9, (level) => `x-${level + 1}: &a${level + 1} [${list(10, () => `*a${level}`)}]`).join('\n')}`,
    0,
    TOO_MANY_ALIASES,
  ],
  [
    'aliases that expand to 100 MB',
    `x-a: &a ${'x'.repeat(1e6)}\nx-b: [${list(100, () => '*a')}]`,
    0,
    /expand to more than 1048576 bytes\. Repeat less, or raise BLOCKYARD_MANIFEST_MAX_BYTES/,
  ],
])('a manifest with %s is refused', async (_, yaml, size, message) => {
  expect(await check(yaml, { size })).toMatchObject(refusal(message));
});

test('a limit that is no number is named', async () => {
  const result = await check(NAME, { env: { BLOCKYARD_MANIFEST_MAX_BYTES: '2MB' } });
  expect(result).toMatchObject(refusal(/BLOCKYARD_MANIFEST_MAX_BYTES is "2MB"\. Give a whole number/));
});

test('a running host refuses a component with such a manifest, and serves on', async () => {
  const dir = appOf({ web: {} });
  const host = await startHost(dir, { env: { NODE_OPTIONS: SMALL_HEAP } });
  const add = () => host.cli('component', 'add', join(dir, 'extra'));
  writeFiles(dir, { 'extra/blocklet.yml': ofDepth(32_000), 'extra/index.html': 'Hello' });
  expect(await add()).toMatchObject(refusal(TOO_DEEP));
  truncateSync(join(dir, 'extra/blocklet.yml'), FLOOD_MB * MB);
  expect(await add()).toMatchObject(refusal(TOO_LARGE));
  writeFiles(dir, { 'extra/blocklet.yml': manifestOf('extra', { main: '.' }) });
  expect(await add()).toMatchObject({ code: 0 });
  expect([await statusAt(`${host.url}/web/`), await statusAt(`${host.url}/extra/`)]).toEqual([200, 200]);
});
