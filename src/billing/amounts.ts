// An amount is a whole number of a currency's smallest unit: the human amount times ten to the power of `decimal`.
import { invalid } from './refusal.ts';

export { formatAmount } from '../protocol/format-amount.ts';

export const DEFAULT_DECIMAL = 18;
export const MAX_DECIMAL = 36;

const MAX_WHOLE_DIGITS = 40;
const MAX_TEXT_LENGTH = 200;
const EXACT_DIGITS_OF_A_NUMBER = 15;
const DECIMAL_NUMBER = /^([+-]?)(?=\.?\d)(\d*)(?:\.(\d*))?(?:e([+-]?\d{1,3}))?$/i;

/** Reads a positive amount in human units, such as "1.5", and never rounds. Throws a `Refusal` that names `field`. */
export function parseAmount(input: unknown, decimal: number, field: string): bigint {
  const text = textOf(input, field);
  const match = text.length <= MAX_TEXT_LENGTH ? DECIMAL_NUMBER.exec(text) : null;
  if (!match) {
    const cure = text.includes(',') ? 'Leave out separators, and write a fraction with a point.' : 'Write it as "1.5".';
    throw invalid(field, `is not a plain number: ${JSON.stringify(text.slice(0, 40))}. ${cure}`);
  }
  const [, sign, whole = '', fraction = '', exponent = '0'] = match;
  const digits = BigInt(whole + fraction);
  if (digits === 0n || sign === '-') throw invalid(field, `must be above zero, and is ${text}.`);

  const shift = decimal + Number(exponent) - fraction.length;
  if (shift < 0 && digits % powerOfTen(-shift) !== 0n) {
    throw invalid(field, `is finer than its currency, which has ${decimal} decimal places: ${text}. Round it first.`);
  }
  const amount = shift < 0 ? digits / powerOfTen(-shift) : digits * powerOfTen(shift);
  if (amount >= powerOfTen(MAX_WHOLE_DIGITS + decimal)) {
    throw invalid(field, `is too large. The limit is ${MAX_WHOLE_DIGITS} digits before the point.`);
  }
  return amount;
}

const powers: bigint[] = [];

export function powerOfTen(exponent: number): bigint {
  powers[exponent] ??= 10n ** BigInt(exponent);
  return powers[exponent];
}

function textOf(input: unknown, field: string): string {
  if (typeof input === 'string') return input.trim();
  if (typeof input !== 'number') throw invalid(field, 'must be a number in a string, such as "1.5".');
  const isExact = Number.isSafeInteger(input) || Number(input.toPrecision(EXACT_DIGITS_OF_A_NUMBER)) === input;
  if (Number.isFinite(input) && !isExact) {
    throw invalid(field, `has more digits than a JSON number holds exactly: ${input}. Send it as a string.`);
  }
  return String(input);
}
