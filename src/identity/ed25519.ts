import { createPrivateKey, createPublicKey, type KeyObject, randomBytes, sign, verify } from 'node:crypto';
import { fromHex, isSameSecret, sha3, toHex } from './encoding.ts';

// The DER headers of RFC 8410, which is how node:crypto takes raw keys.
const PKCS8_HEADER = Buffer.from('302e020100300506032b657004220420', 'hex');
const SPKI_HEADER = Buffer.from('302a300506032b6570032100', 'hex');
const KEY_LENGTH = 32;
const SIGNATURE_LENGTH = 64;

/** An Ed25519 public key. Parsing one costs as much as using it, so keep the instance. */
export class PublicKey {
  readonly bytes: Buffer;
  readonly #key: KeyObject;

  /** @param key 32 bytes, or `0x` and their hex. */
  constructor(key: string | Uint8Array) {
    const bytes = typeof key === 'string' ? fromHex(key) : Buffer.from(key);
    if (bytes?.length !== KEY_LENGTH) throw new TypeError('A public key must be 0x followed by 64 hex digits.');
    this.bytes = bytes;
    this.#key = createPublicKey({ key: Buffer.concat([SPKI_HEADER, bytes]), format: 'der', type: 'spki' });
  }

  get hex(): string {
    return toHex(this.bytes);
  }

  /** Checks a signature from `SecretKey.sign`. A malformed one is simply false. */
  verify(message: string | Uint8Array, signature: string): boolean {
    const bytes = fromHex(signature);
    return bytes !== undefined && this.verifyRaw(sha3(message), bytes);
  }

  verifyRaw(message: Uint8Array, signature: Uint8Array): boolean {
    return signature.length === SIGNATURE_LENGTH && verify(null, message, this.#key, signature);
  }
}

/** An Ed25519 secret key. Its bytes are private, so logging the instance reveals nothing. */
export class SecretKey {
  readonly publicKey: PublicKey;
  readonly #seed: Buffer;
  readonly #key: KeyObject;

  static generate(): SecretKey {
    return new SecretKey(randomBytes(KEY_LENGTH));
  }

  /** @param key The 32-byte seed, with or without the public key after it, as bytes or as `0x` and hex. */
  constructor(key: string | Uint8Array) {
    const bytes = typeof key === 'string' ? fromHex(key) : Buffer.from(key);
    if (bytes?.length !== KEY_LENGTH && bytes?.length !== 2 * KEY_LENGTH) {
      throw new TypeError('A secret key must be 0x followed by 64 or 128 hex digits.');
    }
    this.#seed = bytes.subarray(0, KEY_LENGTH);
    this.#key = createPrivateKey({ key: Buffer.concat([PKCS8_HEADER, this.#seed]), format: 'der', type: 'pkcs8' });
    const spki = createPublicKey(this.#key).export({ format: 'der', type: 'spki' });
    this.publicKey = new PublicKey(spki.subarray(SPKI_HEADER.length));
  }

  /** The seed, then the public key. */
  get hex(): string {
    return toHex(Buffer.concat([this.#seed, this.publicKey.bytes]));
  }

  /** Signs the SHA3-256 digest of the message, and gives the signature as `0x` and hex. */
  sign(message: string | Uint8Array): string {
    return toHex(this.signRaw(sha3(message)));
  }

  /** Ed25519 is deterministic, and signing again takes under half the time of a check with the public key. */
  verify(message: string | Uint8Array, signature: string): boolean {
    return isSameSecret(signature, this.sign(message)) || this.publicKey.verify(message, signature);
  }

  signRaw(message: Uint8Array): Buffer {
    return sign(null, message, this.#key);
  }
}
