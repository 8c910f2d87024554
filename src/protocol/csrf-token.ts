// A CSRF token is made from the login token, so the host and every component agree on it without storing it.
import { createHmac } from 'node:crypto';
import { isSameSecret } from '../identity/encoding.ts';

/** The name of both the cookie and the header. */
export const CSRF_NAME = 'x-csrf-token';

export function hmac(secret: string, message: string, algorithm: 'md5' | 'sha256' = 'md5'): string {
  return createHmac(algorithm, secret).update(message).digest('base64url');
}

export function signCsrfToken(secret: string, loginToken: string): string {
  const digest = hmac(secret, loginToken);
  return `${digest}.${hmac(secret, digest, 'sha256')}`;
}

export function isCsrfTokenOf(secret: string, token: unknown, loginToken: string): boolean {
  return typeof token === 'string' && isSameSecret(token, signCsrfToken(secret, loginToken));
}

/** The value of a `Set-Cookie` header. Scripts must be able to read this cookie. */
export function csrfCookie(token: string, isHttps: boolean): string {
  return `${CSRF_NAME}=${token}; Path=/; SameSite=Lax${isHttps ? '; Secure' : ''}`;
}

export function isSafeMethod(method = 'GET'): boolean {
  return method === 'GET' || method === 'HEAD' || method === 'OPTIONS';
}
