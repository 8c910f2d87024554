// The cipher that the published SDK reads and writes: OpenSSL's passphrase format, with AES-256-CBC.
// It cannot detect every alteration, so whatever only Blockyard reads uses cipher.ts.
import { createCipheriv, createDecipheriv, createHash, pbkdf2Sync, randomBytes } from 'node:crypto';

const MAGIC = Buffer.from('Salted__');
const SALT_LENGTH = 8;

export function sealingPassphrase(password: string, salt: string): string {
  return pbkdf2Sync(password, salt, 256, 32, 'sha512').toString('hex');
}

export function sealText(text: string, passphrase: string): string {
  const salt = randomBytes(SALT_LENGTH);
  const cipher = createCipheriv('aes-256-cbc', ...deriveKeyAndIv(passphrase, salt));
  return Buffer.concat([MAGIC, salt, cipher.update(text), cipher.final()]).toString('base64');
}

export function openSealedText(sealed: string, passphrase: string): string {
  const bytes = Buffer.from(sealed, 'base64');
  const bodyStart = MAGIC.length + SALT_LENGTH;
  try {
    if (!bytes.subarray(0, MAGIC.length).equals(MAGIC)) throw new Error('The OpenSSL header is missing.');
    const salt = bytes.subarray(MAGIC.length, bodyStart);
    const decipher = createDecipheriv('aes-256-cbc', ...deriveKeyAndIv(passphrase, salt));
    const plain = Buffer.concat([decipher.update(bytes.subarray(bodyStart)), decipher.final()]);
    // A wrong key passes the padding check once in 256 tries, but hardly ever gives valid UTF-8.
    return new TextDecoder('utf-8', { fatal: true, ignoreBOM: true }).decode(plain);
  } catch (cause) {
    throw new Error('Cannot decrypt: the key is wrong, or the text was altered.', { cause });
  }
}

/** OpenSSL's EVP_BytesToKey with MD5 and one round. */
function deriveKeyAndIv(passphrase: string, salt: Buffer): [key: Buffer, iv: Buffer] {
  const blockAfter = (previous: Buffer): Buffer =>
    createHash('md5').update(previous).update(passphrase).update(salt).digest();
  const first = blockAfter(Buffer.alloc(0));
  const second = blockAfter(first);
  return [Buffer.concat([first, second]), blockAfter(second)];
}
