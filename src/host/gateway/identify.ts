// Components verify a login token by its signature alone. So one that the host no longer stands behind must stop here.
import type { IncomingMessage } from 'node:http';
import { CSRF_NAME, signCsrfToken } from '../../protocol/csrf-token.ts';
import { isInForce } from '../../protocol/login-token.ts';
import { isDiskFull } from '../../store/disk-full.ts';
import { isStoreUnavailable } from '../../store/unavailable.ts';
import type { AppKeys } from '../app-state.ts';
import { cookiesOf, joinCookies, type LoginCookies, splitCookies } from './login-cookies.ts';
import type { FoundLogin, LiveLogin, Logins } from './logins.ts';
import { type FoundToken, TokenFinder, unescapeBytes } from './token-finder.ts';
import type { Visit } from './visit.ts';

/** Stands in for an ended token that a client sent on purpose, so that `strictMode` answers as for an expired one. */
const VOID_TOKEN = 'login.has.ended';
const QUERY_NAME = 'access_token';
/** The name, or an escape that could be one of its characters. */
const MAY_NAME_TOKEN = /access_token|%(?:[67]|5f)/i;
const BEARER = /^bearer +(\S+)$/i;

/** A signed token in a request. */
interface Sighting {
  token: FoundToken;
  /** A number is the place of a parameter in the query. */
  place: 'authorization' | 'cookie' | number;
  /** It came with its login's refresh token, which makes up for its being old. */
  isRenewable?: boolean;
}

export class Identifier {
  readonly #logins: Logins;
  readonly #tokens: TokenFinder;
  readonly #csrfSecret: string;

  constructor(keys: AppKeys, logins: Logins) {
    this.#logins = logins;
    this.#tokens = new TokenFinder(keys.sessionSecret);
    this.#csrfSecret = keys.access.key.hex;
  }

  /** Gives a promise only for a login that must be read from the store, or renewed. */
  identify({ headers }: IncomingMessage, query: string): Visit | Promise<Visit> {
    const { cookie, authorization } = headers;
    const visit: Visit = { cookie, authorization, query, csrfToken: headers[CSRF_NAME] as string | undefined };
    const cookies = cookie?.includes('login_') ? splitCookies(cookie) : undefined;
    const parameters = MAY_NAME_TOKEN.test(query) ? query.slice(1).split('&') : undefined;
    if (!cookies && !authorization && !parameters) return visit;

    const sightings = this.#sightings(authorization, cookies, parameters);
    const settle = (logins: FoundLogin[]): Visit => this.#settle(visit, cookies, sightings, logins);
    const found = sightings.map((sighting) => this.#loginOf(sighting, cookies?.refresh));
    const isPending = found.some((login) => login instanceof Promise);
    return isPending ? Promise.all(found).then(settle) : settle(found as FoundLogin[]);
  }

  /** In the order in which `session()` prefers them. */
  #sightings(authorization?: string, cookies?: LoginCookies, parameters: string[] = []): Sighting[] {
    const sightings: Sighting[] = [];
    const look = (text: string | undefined, place: Sighting['place']): void => {
      if (text) for (const token of this.#tokens.allIn(text)) sightings.push({ token, place });
    };
    look(authorization && (BEARER.exec(authorization)?.[1] ?? authorization), 'authorization');
    look(cookies?.login, 'cookie');
    for (const [index, parameter] of parameters.entries()) {
      if (unescapeBytes(parameter).includes(QUERY_NAME)) look(parameter, index);
    }
    return sightings;
  }

  #loginOf(sighting: Sighting, refreshToken: string | undefined): FoundLogin | Promise<FoundLogin> {
    const { loginId, text, expiresAt } = sighting.token;
    if (loginId === undefined) return undefined;
    const renewIfDue = (login: FoundLogin): FoundLogin | Promise<FoundLogin> => {
      if (!login || sighting.place !== 'cookie' || !refreshToken) return login;
      const isDue = Date.now() >= login.renewAt;
      sighting.isRenewable = (isDue || text !== login.token) && login.hasRefreshToken(refreshToken);
      return isDue && sighting.isRenewable ? this.#renew(sighting, login) : login;
    };
    const login = this.#logins.find(loginId, expiresAt);
    return login instanceof Promise ? login.then(renewIfDue) : renewIfDue(login);
  }

  /** While the store is away or full, a token serves for as long as it is good. After that the request fails, not the login. */
  #renew(sighting: Sighting, login: LiveLogin): Promise<FoundLogin> {
    return this.#logins.renew(login.caller.loginId).catch((error: unknown) => {
      sighting.isRenewable = false;
      if ((isStoreUnavailable(error) || isDiskFull(error)) && isGood(sighting, login)) return login;
      throw error;
    });
  }

  #settle(visit: Visit, cookies: LoginCookies | undefined, sightings: Sighting[], logins: FoundLogin[]): Visit {
    for (const [index, sighting] of sightings.entries()) {
      const { token, place } = sighting;
      const login = logins[index];
      if (token.loginId === undefined) {
        if (isInForce(token)) visit.login ??= token.login;
      } else if (!login || !isGood(sighting, login)) withhold(visit, cookies, place);
      else {
        const lacksCsrfToken = cookies && place === 'cookie' && !this.#passCookie(visit, cookies, sighting, login);
        if (!visit.login) Object.assign(visit, { login: login.claims, caller: login.caller, lacksCsrfToken });
      }
    }
    if (cookies) visit.cookie = joinCookies(cookies.others, cookies.login, cookies.csrf);
    return visit;
  }

  /**
   * A CSRF token is made from one login token, and a browser may hold the two from either side of a renewal.
   * Components get a pair that fits. Gives whether the request had any of the login's CSRF tokens.
   */
  #passCookie(visit: Visit, cookies: LoginCookies, { token, isRenewable }: Sighting, login: LiveLogin): boolean {
    const isNewest = isRenewable || token.text === login.token;
    const loginToken = isNewest ? login.token : token.text;
    const csrfToken = isNewest ? login.csrfToken : signCsrfToken(this.#csrfSecret, loginToken);
    if (isNewest && (cookies.login !== loginToken || cookies.csrf !== csrfToken)) {
      // A slow reply must not bring back cookies that a later one has replaced.
      visit.newCookies = (isHttps) => (this.#logins.isCurrent(login) ? cookiesOf(login, isHttps) : []);
    }
    cookies.login = loginToken;
    cookies.csrf = csrfToken;
    const hasCsrfToken = visit.csrfToken !== undefined && login.hasCsrfToken(visit.csrfToken);
    if (hasCsrfToken) visit.csrfToken = csrfToken;
    return hasCsrfToken;
  }
}

function isGood({ token, isRenewable }: Sighting, { caller }: LiveLogin): boolean {
  return token.login.did === caller.did && (isRenewable || (isInForce(token) && token.login.role === caller.role));
}

function withhold(visit: Visit, cookies: LoginCookies | undefined, place: Sighting['place']): void {
  if (place === 'authorization') visit.authorization = `Bearer ${VOID_TOKEN}`;
  else if (place !== 'cookie') {
    visit.query = `?${visit.query.slice(1).split('&').with(place, `${QUERY_NAME}=${VOID_TOKEN}`).join('&')}`;
  } else if (cookies) cookies.login = undefined;
}
