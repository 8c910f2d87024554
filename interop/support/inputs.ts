import fc from 'fast-check';
import { SecretKey } from '../../src/identity/ed25519.ts';
import { toHex } from '../../src/identity/encoding.ts';

/** Valid on both curves. */
export const seed = fc.uint8Array({ minLength: 32, maxLength: 32, min: 1, max: 254 });

/** A bare seed, or one with its public key after it. */
export const secretKey = fc.oneof(
  seed.map(toHex),
  seed.map((bytes) => new SecretKey(bytes).hex),
);

// A wallet treats text that looks like hex or base58, and NULs at its ends, in ways of their own.
export const text = fc.oneof(
  fc.string({ unit: 'grapheme' }),
  fc.stringMatching(/^0[xX][0-9a-fA-F]*$/),
  fc.stringMatching(/^z[1-9a-zA-Z]{0,12}$/),
  fc.string({ unit: fc.constantFrom('\0', 'a') }),
);

/** The published verifier takes a leading 04 for a format byte, and so refuses one Ethereum key in 256. */
export function publishedCanVerify({ address, publicKey }: { address: string; publicKey: string }): boolean {
  return !(address.startsWith('0x') && publicKey.startsWith('0x04'));
}
