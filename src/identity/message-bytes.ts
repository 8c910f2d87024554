// A wallet guesses what a text stands for. The guesses are part of the format: a verifier makes the same ones.
import { base58 } from '@scure/base';

export type Message = string | Uint8Array;

const HEX = /^0x[0-9a-f]*$/i;
const BASE58 = /^z[1-9A-HJ-NP-Za-km-z]*$/;
/** Decoding takes quadratic time. */
const MAX_BASE58_LENGTH = 4096;

/** `0x` and hex, or `z` and base58, stand for the bytes that they spell. */
export function messageBytes(message: Message): Buffer {
  if (typeof message !== 'string') return Buffer.from(message);
  if (!BASE58.test(message)) return hexOrTextBytes(message);
  if (message.length > MAX_BASE58_LENGTH) {
    throw new RangeError(`This text reads as base58, of over ${MAX_BASE58_LENGTH} characters. Pass a Buffer instead.`);
  }
  return Buffer.from(base58.decode(message.slice(1)));
}

/** `0x` and hex stand for the bytes that they spell. Other text is UTF-8, without the NULs at either end. */
export function hexOrTextBytes(text: string): Buffer {
  if (HEX.test(text)) return Buffer.from((text.length % 2 ? '0' : '') + text.slice(2), 'hex');
  const bytes = Buffer.from(text);
  return bytes.subarray(bytes.findIndex(Boolean), bytes.findLastIndex(Boolean) + 1);
}
