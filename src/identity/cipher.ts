import { createCipheriv, createDecipheriv, createSecretKey, hkdfSync, type KeyObject, randomBytes } from 'node:crypto';

const VERSION_PREFIX = 'by1.';
const NONCE_LENGTH = 12;
const TAG_LENGTH = 16;
const NONCES_AT_ONCE = 256;

let unusedRandom = Buffer.alloc(0);

/** Asking for random bytes costs about as much for many as for twelve. */
function nextNonce(): Buffer {
  if (unusedRandom.length === 0) unusedRandom = randomBytes(NONCE_LENGTH * NONCES_AT_ONCE);
  const nonce = unusedRandom.subarray(0, NONCE_LENGTH);
  unusedRandom = unusedRandom.subarray(NONCE_LENGTH);
  return nonce;
}

/** AES-256-GCM. The text is `by1.`, then base64url of nonce, ciphertext and tag. */
export class Cipher {
  readonly #key: KeyObject;

  /** @param secret A random secret, not a human's password: the key comes from HKDF, which is fast by design. */
  constructor(secret: string, salt: string) {
    this.#key = createSecretKey(Buffer.from(hkdfSync('sha256', secret, salt, VERSION_PREFIX, 32)));
  }

  encrypt(text: string): string {
    const nonce = nextNonce();
    const cipher = createCipheriv('aes-256-gcm', this.#key, nonce);
    const bytes = Buffer.concat([nonce, cipher.update(text), cipher.final(), cipher.getAuthTag()]);
    return VERSION_PREFIX + bytes.toString('base64url');
  }

  decrypt(encrypted: string): string {
    try {
      const bytes = Buffer.from(encrypted.slice(VERSION_PREFIX.length), 'base64url');
      // Node's decoder skips stray characters, so an altered text could otherwise still open.
      if (VERSION_PREFIX + bytes.toString('base64url') !== encrypted) throw new Error('The format is unknown.');
      const nonce = bytes.subarray(0, NONCE_LENGTH);
      const decipher = createDecipheriv('aes-256-gcm', this.#key, nonce, { authTagLength: TAG_LENGTH });
      decipher.setAuthTag(bytes.subarray(-TAG_LENGTH));
      return Buffer.concat([decipher.update(bytes.subarray(NONCE_LENGTH, -TAG_LENGTH)), decipher.final()]).toString();
    } catch (cause) {
      throw new Error('Cannot decrypt: the key is wrong, or the text was altered.', { cause });
    }
  }
}
