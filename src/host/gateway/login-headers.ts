import { CSRF_NAME } from '../../protocol/csrf-token.ts';
import type { Login } from '../../protocol/login-token.ts';
import { encodeText } from './request-target.ts';
import type { Visit } from './visit.ts';

/** A component gets these only as the gateway has vetted them, and each once. */
export const CREDENTIAL_HEADERS = ['cookie', 'authorization', CSRF_NAME];

const userHeaders = new WeakMap<Login, string[]>();

/** Adds the request's credentials, and the `x-user-*` names and values of its login. */
export function addLoginHeaders(headers: string[], { cookie, authorization, csrfToken, login }: Visit): void {
  if (cookie !== undefined) headers.push('cookie', cookie);
  if (authorization !== undefined) headers.push('authorization', authorization);
  if (csrfToken !== undefined) headers.push(CSRF_NAME, csrfToken);
  if (!login) return;
  if (!userHeaders.has(login)) userHeaders.set(login, userHeadersOf(login));
  headers.push(...(userHeaders.get(login) as string[]));
}

function userHeadersOf(login: Login): string[] {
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
  return Object.entries(values).flatMap(([name, value]) =>
    value === undefined ? [] : [name, value.replace(/[^ -~]+/g, encodeText)],
  );
}
