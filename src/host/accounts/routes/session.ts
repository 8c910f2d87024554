// The two routes through which Blocklet front ends learn of a login and keep it.
import { canonicalJson } from '../../../identity/canonical-json.ts';
import { isHttps } from '../../gateway/client-address.ts';
import { cookiesOf } from '../../gateway/login-cookies.ts';
import type { Logins } from '../../gateway/logins.ts';
import type { Caller, Route, RouteRequest } from '../../http/route.ts';
import type { AccountStore } from '../account-store.ts';
import { accountError } from '../errors.ts';
import { loginIdIn } from '../logins/login-rows.ts';
import { describeUser } from '../users/describe.ts';
import { userOfCaller } from './own-account.ts';

export function sessionRoutes(store: AccountStore, logins: Logins): Route[] {
  const handle = ({ caller }: RouteRequest<Caller>): Promise<object> => signedSession(store, caller);
  return [
    {
      method: 'GET',
      path: '/api/did/session',
      access: 'public',
      handle({ caller, query }) {
        if (caller) return signedSession(store, caller);
        // A browser logs a 401 as an error, and a page asks this of every visitor.
        if (query.has('optional')) return { user: null };
        throw accountError('unauthenticated');
      },
    },
    { method: 'POST', path: '/api/did/session', access: 'signed-in', isReadOnly: true, handle },
    {
      method: 'POST',
      path: '/api/did/refreshSession',
      access: 'public',
      handle: (request) => refresh(store, logins, request),
    },
  ];
}

/** The refresh cookie does not count here, because the reply would show a page's script what HttpOnly hides. */
async function refresh(store: AccountStore, logins: Logins, { req, res, origin }: RouteRequest): Promise<object> {
  const refreshToken = req.headers.authorization?.replace(/^bearer +/i, '') ?? '';
  const id = loginIdIn(refreshToken);
  const login = id && (await logins.find(id))?.hasRefreshToken(refreshToken) && (await logins.renew(id));
  if (!login) throw accountError('unauthenticated');
  const session = await signedSession(store, login.caller, { nextToken: login.token, nextRefreshToken: refreshToken });
  res.setHeader('set-cookie', cookiesOf(login, isHttps(origin), refreshToken));
  return session;
}

async function signedSession({ db, keys }: AccountStore, caller: Caller, more: object = {}): Promise<object> {
  const user = await describeUser(db, await userOfCaller(db, caller));
  const { role } = user;
  const passports = role === 'guest' ? [] : [{ name: role, title: role, role }];
  const session = { user: { ...user, permissions: [], passports }, provider: caller.provider, walletOS: '', ...more };
  return { ...session, $signature: keys.app.key.sign(canonicalJson(session)) };
}
