import { createECDH } from 'node:crypto';
import { fromHex, toHex } from './encoding.ts';
import { keccak, loadSecp256k1 } from './lazy-crypto.ts';

const KEY_LENGTH = 32;
const ADDRESS_LENGTH = 20;
const UNCOMPRESSED_POINT = 4;
const FIRST_RECOVERY_ID = 27;

/** A secp256k1 secret key, used as Ethereum does. Its bytes are private, so logging the instance reveals nothing. */
export class EthereumKey {
  /** 64 bytes: the point's two coordinates. */
  readonly publicKey: Buffer;
  readonly #secret: Buffer;

  /** @param key Only its first 32 bytes count, so an Ed25519 secret key has an Ethereum twin. */
  constructor(key: Uint8Array) {
    if (key.length < KEY_LENGTH) throw new TypeError('An Ethereum secret key must have 32 bytes.');
    this.#secret = Buffer.from(key.subarray(0, KEY_LENGTH));
    const curve = createECDH('secp256k1');
    curve.setPrivateKey(this.#secret);
    this.publicKey = curve.getPublicKey().subarray(1);
  }

  get hex(): string {
    return toHex(this.#secret);
  }

  /** With the checksum of EIP-55 in the case of its letters. */
  get address(): string {
    return addressOf(this.publicKey);
  }

  /** The signature in DER. */
  signRaw(digest: Uint8Array): Buffer {
    return this.#sign(digest, 'der');
  }

  /** The 65 bytes `r`, `s` and `v`, from which a verifier recovers the address. */
  signRecoverable(digest: Uint8Array): Buffer {
    const signature = this.#sign(digest, 'recovered');
    return Buffer.concat([signature.subarray(1), Buffer.of(FIRST_RECOVERY_ID + signature.readUInt8())]);
  }

  #sign(digest: Uint8Array, format: 'der' | 'recovered'): Buffer {
    // ECDSA ignores what follows, so the signature would fit every message that starts the same way.
    if (digest.length > KEY_LENGTH) {
      throw new RangeError(`An Ethereum key signs 32 bytes at most, not ${digest.length}. Hash the message first.`);
    }
    return Buffer.from(loadSecp256k1().sign(digest, this.#secret, { prehash: false, format }));
  }
}

/** The digest of EIP-191, whose prefix keeps a signed message from passing for a transaction. */
export function personalMessageDigest(message: Uint8Array): Buffer {
  return keccak(Buffer.concat([Buffer.from(`\x19Ethereum Signed Message:\n${message.length}`), message]));
}

/** Who made a signature from `signRecoverable`; undefined for a malformed one. `v` may also count from zero. */
export function recoverAddress(digest: Uint8Array, signature: Buffer): string | undefined {
  if (digest.length > KEY_LENGTH || signature.length !== 2 * KEY_LENGTH + 1) return undefined;
  const v = signature.readUInt8(2 * KEY_LENGTH);
  const recoverable = Buffer.concat([
    Buffer.of(v < FIRST_RECOVERY_ID ? v : v - FIRST_RECOVERY_ID),
    signature.subarray(0, -1),
  ]);
  try {
    const point = loadSecp256k1().Signature.fromBytes(recoverable, 'recovered').recoverPublicKey(digest);
    return addressOf(point.toBytes(false).subarray(1));
  } catch {
    return undefined;
  }
}

export class EthereumPublicKey {
  readonly #point: Buffer;

  /** @param key The point's two coordinates, as bytes or as `0x` and hex. */
  constructor(key: string | Uint8Array) {
    const bytes = typeof key === 'string' ? fromHex(key) : key;
    if (bytes?.length !== 2 * KEY_LENGTH) throw new TypeError('An Ethereum public key must have 64 bytes.');
    this.#point = Buffer.concat([Buffer.of(UNCOMPRESSED_POINT), bytes]);
  }

  verify(message: string, signature: string): boolean {
    const bytes = fromHex(signature);
    return bytes !== undefined && this.verifyRaw(keccak(Buffer.from(message)), bytes);
  }

  verifyRaw(digest: Uint8Array, signature: Uint8Array): boolean {
    if (digest.length > KEY_LENGTH) return false;
    try {
      return loadSecp256k1().verify(signature, digest, this.#point, { prehash: false, format: 'der' });
    } catch {
      return false;
    }
  }
}

const ADDRESS_IN_ONE_CASE = /^0x(?:[0-9a-f]{40}|[0-9A-F]{40})$/;

/** An address in mixed case must have the right checksum. */
export function isEthereumAddress(text: string): boolean {
  if (ADDRESS_IN_ONE_CASE.test(text)) return true;
  return /^0x[0-9a-f]{40}$/i.test(text) && text === withChecksum(text.slice(2).toLowerCase());
}

/** One spelling for each address. Other text stays as it is. */
export function normalizeAddress(text: string): string {
  return ADDRESS_IN_ONE_CASE.test(text) ? withChecksum(text.slice(2).toLowerCase()) : text;
}

function addressOf(publicKey: Uint8Array): string {
  return withChecksum(keccak(publicKey).subarray(-ADDRESS_LENGTH).toString('hex'));
}

function withChecksum(digits: string): string {
  const checksum = keccak(Buffer.from(digits)).toString('hex');
  return `0x${digits.replace(/[a-f]/g, (letter, at) => (checksum.charAt(at) >= '8' ? letter.toUpperCase() : letter))}`;
}
