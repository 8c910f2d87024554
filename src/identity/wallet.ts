import { base58 } from '@scure/base';
import { DID_PREFIX, didFromPublicKey, Role } from './did.ts';
import { SecretKey } from './ed25519.ts';
import { fromHex, sha3, toHex } from './encoding.ts';
import { EthereumKey, EthereumPublicKey, personalMessageDigest, recoverAddress } from './ethereum.ts';
import type { Claims } from './jwt.ts';
import { type KeyJwtVersion, signJwtAs } from './key-jwt.ts';
import { keccak } from './lazy-crypto.ts';
import { hexOrTextBytes, type Message, messageBytes } from './message-bytes.ts';
import { numbersOf, type TypeNumbers, type WalletType } from './wallet-type.ts';

export type { WalletType };

/** The form that the Blocklet wallet libraries read. It holds the secret key. */
export interface WalletJson {
  type: { role: string; pk: string; hash: string; address: string };
  sk: string;
  pk: string;
  address: string;
}

const KINDS = {
  arcblock: { hash: sha3, alg: 'Ed25519', names: { pk: 'ED25519', hash: 'SHA3', address: 'BASE58' } },
  ethereum: { hash: keccak, alg: 'Ethereum', names: { pk: 'ETHEREUM', hash: 'KECCAK', address: 'BASE16' } },
};

const ENCODERS = {
  hex: toHex,
  base16: toHex,
  base58: (bytes: Buffer): string => `z${base58.encode(bytes)}`,
  base64: (bytes: Buffer): string => bytes.toString('base64url'),
};

export type SignatureEncoding = keyof typeof ENCODERS;
export const SIGNATURE_ENCODINGS = Object.keys(ENCODERS) as SignatureEncoding[];

/** A secret key with its address, which signs as the Blocklet wallets do. */
export class Wallet {
  readonly address: string;
  /** `0x` and hex. */
  readonly publicKey: string;
  /** The method of its DID. */
  readonly method = 'abt';
  readonly #type: WalletType;
  readonly #key: SecretKey | EthereumKey;
  #secretText: string | undefined;

  /** @param text `0x` and hex, or `z` and base58. */
  static fromText(text: string, type: WalletType): Wallet {
    const bytes = typeof text === 'string' ? spelledBytes(text) : undefined;
    if (!bytes) throw new TypeError('A secret key must be 0x followed by 64 or 128 hex digits.');
    const wallet = new Wallet(bytes, type);
    // Session secrets are made from this text, so a bare seed must stay one.
    if (type.kind === 'arcblock') wallet.#secretText = text;
    return wallet;
  }

  constructor(secretKey: Uint8Array, type: WalletType) {
    const key = type.kind === 'ethereum' ? new EthereumKey(secretKey) : new SecretKey(secretKey);
    this.#type = { ...type };
    this.#key = key;
    this.publicKey = key instanceof EthereumKey ? toHex(key.publicKey) : key.publicKey.hex;
    this.address = key instanceof EthereumKey ? key.address : didFromPublicKey(key.publicKey.bytes, Role[type.role]);
  }

  get secretKey(): string {
    return this.#secretText ?? this.#key.hex;
  }

  get type(): TypeNumbers {
    return numbersOf(this.#type);
  }

  toAddress(): string {
    return this.address;
  }

  toDid(): string {
    return DID_PREFIX + this.address;
  }

  /** With one round, the digest that `sign` signs. */
  hash(message: Message, rounds = 1, encoding: SignatureEncoding = 'hex'): string {
    const { hash } = KINDS[this.#type.kind];
    let digest = hash(messageBytes(message));
    for (let round = 1; round < rounds; round++) digest = hash(digest);
    return encoderOf(encoding)(digest);
  }

  sign(message: Message, hashBeforeSign = true, encoding: SignatureEncoding = 'hex'): string {
    const bytes = messageBytes(message);
    return encoderOf(encoding)(this.#key.signRaw(hashBeforeSign ? KINDS[this.#type.kind].hash(bytes) : bytes));
  }

  /** Checks a signature from `sign`, in any of its encodings. A malformed one is simply false. */
  verify(message: Message, signature: Message, hashBeforeVerify = true): boolean {
    const key = this.#key instanceof EthereumKey ? new EthereumPublicKey(this.#key.publicKey) : this.#key.publicKey;
    const bytes = messageBytes(message);
    const signed = hashBeforeVerify ? KINDS[this.#type.kind].hash(bytes) : bytes;
    return readingsOf(signature).some((reading) => key.verifyRaw(signed, reading));
  }

  /** Ethereum's `personal_sign`; without `hashBeforeSign`, the data is the digest itself, in hex. */
  signETH(data: string, hashBeforeSign = true): string {
    return toHex(this.#ethereumKey('signETH').signRecoverable(ethereumDigest(data, hashBeforeSign)));
  }

  /** Another name for `signETH`. */
  ethSign(data: string, hashBeforeSign = true): string {
    return this.signETH(data, hashBeforeSign);
  }

  /** The digest that `signETH` signs. */
  ethHash(data: string): string {
    return toHex(ethereumDigest(data, true));
  }

  /** Checks a signature from `signETH`. A malformed one is simply false. */
  ethVerify(data: string, signature: string, hashBeforeVerify = true): boolean {
    const { address } = this.#ethereumKey('ethVerify');
    const bytes = typeof signature === 'string' ? fromHex(signature) : undefined;
    return bytes !== undefined && recoverAddress(ethereumDigest(data, hashBeforeVerify), bytes) === address;
  }

  /** A key JWT. Claims that are empty are left out. Without `doSign`, only the text to sign. */
  signJWT(extraClaims: Claims = {}, doSign = true, version: KeyJwtVersion = '1.0.0'): string {
    const claims = {
      version,
      ...extraClaims,
      // Version 1.0.0 signs without hashing, and an Ethereum signature would then cover the header alone.
      ...(this.#key instanceof EthereumKey && { version: '1.1.0' }),
    };
    const token = signJwtAs({ alg: KINDS[this.#type.kind].alg, address: this.address, key: this.#key }, claims);
    return doSign ? token : token.slice(0, token.lastIndexOf('.'));
  }

  /** Only a direct call gives the secret key. `JSON.stringify`, which loggers use, passes an argument. */
  toJSON(): WalletJson;
  toJSON(property: string): Omit<WalletJson, 'sk'>;
  toJSON(property?: string): Omit<WalletJson, 'sk'> {
    const type = { role: `ROLE_${this.#type.role.toUpperCase()}`, ...KINDS[this.#type.kind].names };
    return { type, ...(property === undefined && { sk: this.secretKey }), pk: this.publicKey, address: this.address };
  }

  #ethereumKey(method: string): EthereumKey {
    if (this.#key instanceof EthereumKey) return this.#key;
    throw new TypeError(`${method} needs a wallet of the type "ethereum".`);
  }
}

function encoderOf(encoding: SignatureEncoding): (bytes: Buffer) => string {
  if (SIGNATURE_ENCODINGS.includes(encoding)) return ENCODERS[encoding];
  throw new TypeError(`Blockyard lacks the encoding "${encoding}". It has ${SIGNATURE_ENCODINGS.join(', ')}.`);
}

function ethereumDigest(data: string, needsHash: boolean): Buffer {
  const bytes = hexOrTextBytes(data);
  return needsHash ? personalMessageDigest(bytes) : bytes;
}

function spelledBytes(text: string): Buffer | undefined {
  return /^z[1-9A-HJ-NP-Za-km-z]{1,128}$/.test(text) ? messageBytes(text) : fromHex(text);
}

/** Base64 can start as base58 does, so a text may have two readings. */
function readingsOf(signature: unknown): Uint8Array[] {
  if (typeof signature !== 'string') return signature instanceof Uint8Array ? [signature] : [];
  const base64 = Buffer.from(signature, 'base64url');
  const readings = [spelledBytes(signature), base64.toString('base64url') === signature ? base64 : undefined];
  return readings.filter((bytes) => bytes !== undefined);
}
