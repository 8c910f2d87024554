import { randomBytes } from 'node:crypto';

const PREFIXES = {
  currency: 'pc',
  meter: 'mtr',
  customer: 'cus',
  subscription: 'sub',
  grant: 'crdg',
  event: 'mevt',
  entry: 'cbtxn',
} as const;

const RANDOM_DIGITS = 16;
const IDS_PER_DRAW = 256;

let pool = '';
let used = 0;
let lastTime = 0;
let timeDigits = '';

/** The time, then 64 random bits. New ids sit side by side in an index, so a commit writes few of its pages. */
export function newId(kind: keyof typeof PREFIXES): string {
  if (used === pool.length) {
    pool = randomBytes((RANDOM_DIGITS / 2) * IDS_PER_DRAW).toString('hex');
    used = 0;
  }
  const now = Date.now();
  if (now !== lastTime) {
    lastTime = now;
    timeDigits = now.toString(36).padStart(9, '0');
  }
  used += RANDOM_DIGITS;
  return `${PREFIXES[kind]}_${timeDigits}${pool.slice(used - RANDOM_DIGITS, used)}`;
}
