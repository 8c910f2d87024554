import fc from 'fast-check';
import { expect, it } from 'vitest';
import { isoTime } from './iso-time.ts';

it('equals toISOString()', () => {
  const dates = fc.date({ min: new Date('0001-01-01'), max: new Date('+011000-01-01'), noInvalidDate: true });
  fc.assert(
    fc.property(dates, (date) => void expect(isoTime(date)).toBe(date.toISOString())),
    { seed: 1, numRuns: 1000 },
  );
});
