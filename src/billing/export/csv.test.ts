import { expect, test } from 'vitest';
import { csvLine } from './csv.ts';

const cell = (text: string) => csvLine([text]).slice(0, -2);

test.for([
  ['=1+1', "'=1+1"],
  ['+1', "'+1"],
  ['-1', "'-1"],
  ['@SUM(A1)', "'@SUM(A1)"],
  ['\tx', `"'\tx"`],
  ['\rx', `"'\rx"`],
  [' \tx', `"' \tx"`],
  ['  =1', `"'  =1"`],
  ['\u3000\u200b=1', `"'\u3000\u200b=1"`],
  ['\0=1', "'\0=1"],
  ['＝1', "'＝1"],
  ['＋1', "'＋1"],
  ['－1', "'－1"],
  ['＠x', "'＠x"],
  ['a;=1', `"a;'=1"`],
  ['a;"=1', `"a;'""=1"`],
  ['a\n=1', `"a\n'=1"`],
])('%j starts no formula', ([text = '', written]) => {
  expect(cell(text)).toBe(written);
});

test.for([
  ['a-b@example.com', 'a-b@example.com'],
  ['用量', '用量'],
  ['a,b', '"a,b"'],
  ['say "hi"', '"say ""hi"""'],
  ['one\r\ntwo', '"one\r\ntwo"'],
])('%j stays as it is', ([text = '', written]) => {
  expect(cell(text)).toBe(written);
});

test('a figure keeps its sign and every digit, and what only claims to be one is text', () => {
  const figures = ['-123456789012345678901234.000000000000000001', '0', '-1+1'].map((figure) => ({ figure }));
  expect(csvLine([...figures, null, undefined])).toBe("-123456789012345678901234.000000000000000001,0,'-1+1,,\r\n");
});
