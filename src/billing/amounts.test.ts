import fc from 'fast-check';
import { expect, it } from 'vitest';
import { formatAmount, parseAmount } from './amounts.ts';

it.each([
  ['100', 18, 100_000_000_000_000_000_000n],
  [' 1.50 ', 1, 15n],
  ['.5', 2, 50n],
  [0.1, 18, 100_000_000_000_000_000n],
  [1e-7, 8, 10n],
  [Number.MAX_SAFE_INTEGER, 0, 9_007_199_254_740_991n],
])('reads %j at %i decimal places', (input, decimal, expected) => {
  expect(parseAmount(input, decimal, 'amount')).toBe(expected);
});

it.each([
  ['0.00', 'above zero'],
  ['-1', 'above zero'],
  ['1,000', 'separators'],
  ['', 'not a plain number'],
  ['.', 'not a plain number'],
  ['0x10', 'not a plain number'],
  [Number.NaN, 'not a plain number'],
  ['0.001', 'finer than its currency'],
  ['1e40', 'too large'],
  [2 ** 63, 'as a string'],
  [0.1 + 0.2, 'as a string'],
  [null, 'must be a number'],
])('refuses %j', (input, reason) => {
  expect(() => parseAmount(input, 2, 'amount')).toThrow(new RegExp(`^amount .*${reason}`));
});

it('reads back what it formats', () => {
  fc.assert(
    fc.property(fc.bigInt(1n, 10n ** 39n), fc.nat(36), (amount, decimal) => {
      expect(parseAmount(formatAmount(amount, decimal), decimal, 'amount')).toBe(amount);
    }),
  );
});

it('formats without trailing zeros', () => {
  expect([0n, 5n, 1000n, -1050n].map((amount) => formatAmount(amount, 2))).toEqual(['0', '0.05', '10', '-10.5']);
});
