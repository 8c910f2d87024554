import { sha3 } from './encoding.ts';
import { loadHdKey } from './lazy-crypto.ts';
import { type Message, messageBytes } from './message-bytes.ts';

export const MAX_KEY_INDEX = 0x7fffffff;

/**
 * The 32 secret bytes that a root key has for a subject, by BIP32: an Ed25519 seed, or an Ethereum key.
 * @param subject A DID, or any text, such as `email|someone@example.com`.
 */
export function deriveKey(rootKey: Uint8Array, subject: Message, index = 0): Buffer {
  if (!Number.isInteger(index) || index < 0 || index > MAX_KEY_INDEX) {
    throw new RangeError(`The index of a key must be a whole number from 0 to ${MAX_KEY_INDEX}, not ${index}.`);
  }
  const digest = sha3(messageBytes(subject));
  const wordAt = (offset: number): number => digest.readUInt32BE(offset) & MAX_KEY_INDEX;
  const child = loadHdKey()
    .fromMasterSeed(rootKey)
    .derive(`m/44'/260'/${wordAt(0)}'/${wordAt(4)}'/${index}`);
  // Only a key derived from a public key has no private part.
  return Buffer.from(child.privateKey as Uint8Array);
}
