// The three cookies of a login. All last as long as the login can, since the host decides when it ends.
import { CSRF_NAME, csrfCookie } from '../../protocol/csrf-token.ts';
import { LOGIN_COOKIE } from '../../protocol/login-token.ts';
import type { LiveLogin } from './logins.ts';

/** Only the gateway reads this one. */
const REFRESH_COOKIE = 'login_refresh';

export interface LoginCookies {
  login?: string;
  refresh?: string;
  csrf?: string;
  /** Every other cookie, as `name=value`. */
  others: string[];
}

/** Of a repeated name the first counts, as it does in the SDKs. */
export function splitCookies(header: string): LoginCookies {
  const cookies: LoginCookies = { login: undefined, refresh: undefined, csrf: undefined, others: [] };
  for (const pair of header.split(';')) {
    const equals = pair.indexOf('=');
    const name = equals < 0 ? '' : pair.slice(0, equals).trim();
    if (name === LOGIN_COOKIE) cookies.login ??= pair.slice(equals + 1).trim();
    else if (name === REFRESH_COOKIE) cookies.refresh ??= pair.slice(equals + 1).trim();
    else if (name === CSRF_NAME) cookies.csrf ??= pair.slice(equals + 1).trim();
    else cookies.others.push(pair.trim());
  }
  return cookies;
}

/** The `Cookie` header for a component. */
export function joinCookies(others: string[], login: string | undefined, csrf: string | undefined): string | undefined {
  const pairs = [...others];
  if (login !== undefined) pairs.push(`${LOGIN_COOKIE}=${login}`);
  if (csrf !== undefined) pairs.push(`${CSRF_NAME}=${csrf}`);
  return pairs.join('; ') || undefined;
}

/** Values for `Set-Cookie`. The refresh token never changes, so it is given only at the start. */
export function cookiesOf(
  { token, csrfToken, endsAt }: Pick<LiveLogin, 'token' | 'csrfToken' | 'endsAt'>,
  isHttps: boolean,
  refreshToken?: string,
): string[] {
  const age = `Max-Age=${Math.max(0, Math.ceil((endsAt - Date.now()) / 1000))}`;
  const attributes = `Path=/; HttpOnly; SameSite=Lax${isHttps ? '; Secure' : ''}; ${age}`;
  const cookies = [`${LOGIN_COOKIE}=${token}; ${attributes}`, `${csrfCookie(csrfToken, isHttps)}; ${age}`];
  return refreshToken === undefined ? cookies : [...cookies, `${REFRESH_COOKIE}=${refreshToken}; ${attributes}`];
}

export function clearingCookies(isHttps: boolean): string[] {
  return cookiesOf({ token: '', csrfToken: '', endsAt: 0 }, isHttps, '');
}
