import { expect, test } from 'vitest';
import { stripAnsi } from './strip-ansi.ts';

test.for([
  ['colours', '\x1b[1;38;5;196mred\x1b[0m', 'red'],
  ['cursor moves', '\x1b[2K\x1b[?25l\r50%', '50%'],
  ['a link', '\x1b]8;;https://example.com\x1b\\docs\x1b]8;;\x07', 'docs'],
  ['a character set', '\x1b(Bplain', 'plain'],
  ['a code that was cut off', 'end\x1b', 'end'],
  ['nothing of plain text', '[31m <b>\t日本\n🧱', '[31m <b>\t日本\n🧱'],
])('drops %s', ([, given, expected]) => {
  expect(stripAnsi(given)).toBe(expected);
});
