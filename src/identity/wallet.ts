import { base58 } from '@scure/base';
import { canonicalJson } from './canonical-json.ts';
import { DID_PREFIX, didFromPublicKey, Role } from './did.ts';
import { SecretKey } from './ed25519.ts';
import { sha3, toHex } from './encoding.ts';
import { EthereumKey, personalMessageDigest } from './ethereum.ts';
import { type Claims, jwtSignedText, nowInSeconds } from './jwt.ts';
import type { KeyJwtVersion } from './key-jwt.ts';
import { keccak } from './lazy-crypto.ts';
import { hexOrTextBytes, type Message, messageBytes } from './message-bytes.ts';

export interface WalletType {
  kind: 'arcblock' | 'ethereum';
  role: keyof typeof Role;
}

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

const JWT_LIFETIME_SECONDS = 300;

/** A secret key with its address, which signs as the Blocklet wallets do. */
export class Wallet {
  readonly address: string;
  /** `0x` and hex. */
  readonly publicKey: string;
  readonly #type: WalletType;
  readonly #key: SecretKey | EthereumKey;

  constructor(secretKey: Uint8Array, type: WalletType) {
    const key = type.kind === 'ethereum' ? new EthereumKey(secretKey) : new SecretKey(secretKey);
    this.#type = { ...type };
    this.#key = key;
    this.publicKey = key instanceof EthereumKey ? toHex(key.publicKey) : key.publicKey.hex;
    this.address = key instanceof EthereumKey ? key.address : didFromPublicKey(key.publicKey.bytes, Role[type.role]);
  }

  get secretKey(): string {
    return this.#key.hex;
  }

  sign(message: Message, hashBeforeSign = true, encoding: SignatureEncoding = 'hex'): string {
    const bytes = messageBytes(message);
    return ENCODERS[encoding](this.#key.signRaw(hashBeforeSign ? KINDS[this.#type.kind].hash(bytes) : bytes));
  }

  /** Ethereum's `personal_sign`; without `hashBeforeSign`, the data is the digest itself, in hex. */
  signETH(data: string, hashBeforeSign = true): string {
    if (!(this.#key instanceof EthereumKey)) throw new TypeError('signETH needs a wallet of the type "ethereum".');
    const bytes = hexOrTextBytes(data);
    return toHex(this.#key.signRecoverable(hashBeforeSign ? personalMessageDigest(bytes) : bytes));
  }

  /** A key JWT. Claims that are empty are left out. Without `doSign`, only the text to sign. */
  signJWT(extraClaims: Claims = {}, doSign = true, version: KeyJwtVersion = '1.0.0'): string {
    const now = nowInSeconds();
    const claims = {
      iss: DID_PREFIX + this.address,
      iat: String(now),
      nbf: String(now),
      exp: String(now + JWT_LIFETIME_SECONDS),
      version,
      ...extraClaims,
      // Version 1.0.0 signs without hashing, and an Ethereum signature would then cover the header alone.
      ...(this.#key instanceof EthereumKey && { version: '1.1.0' }),
    };
    const signedText = jwtSignedText(
      canonicalJson({ alg: KINDS[this.#type.kind].alg, type: 'JWT' }),
      canonicalJson(Object.fromEntries(Object.entries(claims).filter(([, value]) => (value ?? '') !== ''))),
    );
    if (!doSign) return signedText;
    const signature = this.#key.signRaw(claims.version === '1.1.0' ? sha3(signedText) : Buffer.from(signedText));
    return `${signedText}.${signature.toString('base64url')}`;
  }

  toJSON(): WalletJson {
    const type = { role: `ROLE_${this.#type.role.toUpperCase()}`, ...KINDS[this.#type.kind].names };
    return { type, sk: this.secretKey, pk: this.publicKey, address: this.address };
  }
}
