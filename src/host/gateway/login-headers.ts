import type { IncomingHttpHeaders } from 'node:http';
import { parse as parseCookies } from 'cookie';
import { LOGIN_COOKIE, type Login, verifyLoginToken } from '../../protocol/login-token.ts';
import { encodeText } from './request-target.ts';

const BEARER = /^bearer +(\S+)$/i;

/** Adds the `x-user-*` names and values if the request carries a valid login. */
export function addLoginHeaders(headers: string[], given: IncomingHttpHeaders, secret: string): void {
  const login = loginOf(given, secret);
  if (!login) return;
  const values = {
    'x-user-did': login.did,
    'x-user-role': login.role,
    'x-user-fullname': encodeText(login.fullName ?? ''),
    'x-user-provider': login.provider ?? 'wallet',
    'x-user-wallet-os': login.walletOS,
    'x-user-kyc': String(login.kyc ?? 0),
    'x-user-org': login.org,
    'x-connected-did': login.did,
  };
  for (const [name, value] of Object.entries(values)) {
    if (value !== undefined) headers.push(name, value.replace(/[^ -~]+/g, encodeText));
  }
}

/** A Bearer token that is not a login may be a component's own kind of key, so the cookie still counts. */
function loginOf({ authorization, cookie }: IncomingHttpHeaders, secret: string): Login | undefined {
  const bearer = authorization && BEARER.exec(authorization)?.[1];
  const login = bearer && verifyLoginToken(bearer, secret);
  if (login) return login;
  const token = cookie?.includes(LOGIN_COOKIE) && parseCookies(cookie)[LOGIN_COOKIE];
  return token ? verifyLoginToken(token, secret) : undefined;
}
