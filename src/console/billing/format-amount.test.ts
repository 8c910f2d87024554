import { expect, test } from 'vitest';
import { formatAmount, toSmallestUnits } from './format-amount.ts';

test.for([
  ['0', 18, '0'],
  ['1', 18, '0.000000000000000001'],
  ['150', 2, '1.5'],
  ['1000', 0, '1,000'],
  ['100000', 2, '1,000'],
  ['9007199254740993000000000000000001', 18, '9,007,199,254,740,993.000000000000000001'],
] as const)('%s at %i places is %s, and back', ([smallest, decimal, shown]) => {
  expect(formatAmount(smallest, decimal)).toBe(shown);
  expect(toSmallestUnits(shown.replaceAll(',', ''), decimal)).toBe(BigInt(smallest));
});
