// A login is a standard HS256 JWT, keyed with the characters of BLOCKLET_SESSION_SECRET.
import { createHmac } from 'node:crypto';
import { isSameSecret } from '../identity/encoding.ts';
import { decodeJwt, jwtSignedText, nowInSeconds } from '../identity/jwt.ts';

export const LOGIN_COOKIE = 'login_token';

const HEADER = '{"alg":"HS256","typ":"JWT"}';

export interface Login {
  did: string;
  role?: string;
  fullName?: string;
  provider?: string;
  walletOS?: string;
  /** 1 for a verified e-mail address plus 2 for a verified phone. */
  kyc?: number;
  org?: string;
}

/** What a signed token says, whether or not it is valid now. Times are in seconds. */
export interface LoginToken {
  login: Login;
  /** Set if the host issued it, and names the stored login. */
  loginId?: string;
  notBefore: number;
  expiresAt: number;
}

/** The same arguments always give the same token. */
export function signLoginToken(
  login: Login & { loginId?: string },
  secret: string,
  lifetimeSeconds: number,
  iat: number = nowInSeconds(),
): string {
  const signedText = jwtSignedText(HEADER, JSON.stringify({ type: 'user', ...login, iat, exp: iat + lifetimeSeconds }));
  return `${signedText}.${signatureOf(signedText, secret)}`;
}

/** The login in a token that was signed with this secret and is valid now, or undefined. */
export function verifyLoginToken(token: string, secret: string): Login | undefined {
  const read = readLoginToken(token, secret);
  return read && isInForce(read) ? read.login : undefined;
}

/** Checks the signature, but not the time. */
export function readLoginToken(token: string, secret: string): LoginToken | undefined {
  const jwt = decodeJwt(token);
  if (!secret || jwt?.header.alg !== 'HS256') return undefined;
  if (!isSameSecret(jwt.signature, signatureOf(jwt.signedText, secret))) return undefined;

  const { did, role, fullName, provider, walletOS, kyc, org, tokenType, loginId, exp = Infinity, nbf = 0 } = jwt.claims;
  // A refresh token lives for days, and is good only for getting a login.
  if (tokenType === 'refresh' || typeof did !== 'string') return undefined;
  const login = {
    did,
    role: textOf(role),
    fullName: textOf(fullName),
    provider: textOf(provider),
    walletOS: textOf(walletOS),
    kyc: typeof kyc === 'number' ? kyc : undefined,
    org: textOf(org),
  };
  return { login, loginId: textOf(loginId), notBefore: Number(nbf), expiresAt: Number(exp) };
}

export function isInForce({ notBefore, expiresAt }: LoginToken): boolean {
  const now = nowInSeconds();
  return notBefore <= now && now < expiresAt;
}

function signatureOf(signedText: string, secret: string): string {
  return createHmac('sha256', secret).update(signedText).digest('base64url');
}

function textOf(claim: unknown): string | undefined {
  return typeof claim === 'string' ? claim : undefined;
}
