// A "key JWT" is a short-lived token that proves possession of an Ed25519 key.
import { canonicalJson } from './canonical-json.ts';
import { DID_PREFIX, didFromPublicKey, Role } from './did.ts';
import type { PublicKey, SecretKey } from './ed25519.ts';
import { sha3 } from './encoding.ts';
import { type Claims, decodeJwt, jwtSignedText, nowInSeconds } from './jwt.ts';

const LIFETIME_SECONDS = 300;
const CLOCK_SKEW_SECONDS = 5;

export type KeyJwtVersion = '1.0.0' | '1.1.0';

export interface JwtSigner {
  alg: string;
  /** The issuer's address. */
  address: string;
  key: { signRaw(message: Uint8Array): Buffer };
}

export function signKeyJwt(key: SecretKey, extraClaims: Claims = {}, version: KeyJwtVersion = '1.0.0'): string {
  return signJwtAs({ alg: 'Ed25519', address: addressOf(key.publicKey), key }, { version, ...extraClaims });
}

/** Claims that are empty are left out. */
export function signJwtAs({ alg, address, key }: JwtSigner, extraClaims: Claims): string {
  const now = nowInSeconds();
  // `type` rather than the standard `typ`, and times as strings, are the Blocklet format.
  const times = { iat: String(now), nbf: String(now), exp: String(now + LIFETIME_SECONDS) };
  const claims = Object.entries({ iss: DID_PREFIX + address, ...times, ...extraClaims });
  const signedText = jwtSignedText(
    canonicalJson({ alg, type: 'JWT' }),
    canonicalJson(Object.fromEntries(claims.filter(([, value]) => (value ?? '') !== ''))),
  );
  return `${signedText}.${key.signRaw(bytesToSign(signedText, extraClaims.version)).toString('base64url')}`;
}

/**
 * The claims of a token that this key signed and that is valid now, or undefined.
 * @param graceSeconds How long past its expiry a token is still accepted.
 */
export function verifyKeyJwt(token: string, key: PublicKey, graceSeconds = CLOCK_SKEW_SECONDS): Claims | undefined {
  const jwt = decodeJwt(token);
  if (!jwt) return undefined;
  const { claims } = jwt;
  const now = nowInSeconds();
  const isCurrent = Number(claims.nbf) <= now + CLOCK_SKEW_SECONDS && now <= Number(claims.exp) + graceSeconds;
  if (!isCurrent || claims.iss !== DID_PREFIX + addressOf(key)) return undefined;
  const signature = Buffer.from(jwt.signature, 'base64url');
  return key.verifyRaw(bytesToSign(jwt.signedText, claims.version), signature) ? claims : undefined;
}

function addressOf(key: PublicKey): string {
  return didFromPublicKey(key.bytes, Role.application);
}

function bytesToSign(signedText: string, version: unknown): Buffer {
  return version === '1.1.0' ? sha3(signedText) : Buffer.from(signedText);
}
