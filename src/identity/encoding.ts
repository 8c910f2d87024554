import { hash, timingSafeEqual } from 'node:crypto';

const PREFIXED_HEX = /^0x(?:[0-9a-f]{2})*$/i;

export function toHex(bytes: Uint8Array): string {
  return `0x${Buffer.from(bytes).toString('hex')}`;
}

/** The bytes of `0x…` text, or undefined for any other text. */
export function fromHex(text: string): Buffer | undefined {
  return PREFIXED_HEX.test(text) ? Buffer.from(text.slice(2), 'hex') : undefined;
}

export function sha3(message: string | Uint8Array): Buffer {
  return hash('sha3-256', message, 'buffer');
}

/** Compares two secrets in a time that does not depend on where they differ. */
export function isSameSecret(given: string, expected: string): boolean {
  const left = Buffer.from(given);
  const right = Buffer.from(expected);
  return left.length === right.length && timingSafeEqual(left, right);
}
