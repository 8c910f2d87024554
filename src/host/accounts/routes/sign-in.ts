import { z } from 'zod';
import { parseInput } from '../../../http/parse-input.ts';
import { authConfigOf } from '../../gateway/auth-config.ts';
import { isHttps } from '../../gateway/client-address.ts';
import { clearingCookies } from '../../gateway/login-cookies.ts';
import type { Caller, Route, RouteRequest } from '../../http/route.ts';
import type { AccountStore } from '../account-store.ts';
import type { SignedIn, SignInOptions } from '../api-types.ts';
import { recordUse } from '../credentials/passkey-rows.ts';
import { requestOptions, verifyRequest } from '../credentials/passkeys.ts';
import { withPasswords } from '../credentials/password.ts';
import { accountError } from '../errors.ts';
import * as fields from '../fields.ts';
import { endLogins } from '../logins/login-rows.ts';
import { canUsePasskeys, linkOrigin } from '../origins.ts';
import { limitFailures, networkOf } from '../rate-limit.ts';
import { hasOwner, userWith } from '../users/user-rows.ts';
import { enter } from './enter.ts';

const byPassword = z.object({ email: fields.email, password: fields.givenPassword, redirect: fields.redirect });
const byPasskey = z.object({ passkey: fields.passkey, redirect: fields.redirect });
const leaving = z.object({ everywhere: z.boolean().default(false) });

export function signInRoutes(store: AccountStore): Route[] {
  const signIn = (request: RouteRequest): Promise<SignedIn> =>
    request.body.passkey ? signInByPasskey(store, request) : signInByPassword(store, request);
  return [
    { method: 'GET', path: '/api/account/options', access: 'public', handle: (request) => options(store, request) },
    {
      method: 'POST',
      path: '/api/account/sign-in-options',
      access: 'public',
      handle: (request) => requestOptions(store.db, request),
    },
    { method: 'POST', path: '/api/account/sign-in', access: 'public', handle: signIn },
    {
      method: 'POST',
      path: '/api/account/sign-out',
      access: 'signed-in',
      handle: (request) => signOut(store, request),
    },
  ];
}

async function options({ db }: AccountStore, { origin, state }: RouteRequest): Promise<SignInOptions> {
  const elsewhere = linkOrigin(origin) === origin ? state.env.appUrl : linkOrigin(origin);
  return {
    hasOwner: await hasOwner(db),
    canSignUp: authConfigOf(state.app.manifest).allowSignUp,
    canUsePasskeys: canUsePasskeys(origin),
    passkeyOrigin: !canUsePasskeys(origin) && canUsePasskeys(elsewhere) ? elsewhere : null,
  };
}

async function signInByPassword(store: AccountStore, request: RouteRequest): Promise<SignedIn> {
  const { email, password, redirect } = parseInput(byPassword, request.body);
  const proven = await withPasswords(({ matches }) =>
    limitFailures(store.db, [`account ${email}`, `password ${networkOf(request.address)}`], async () => {
      const user = await userWith(store.db, 'email', email);
      if (!(await matches(password, user?.password_hash)) || !user) throw accountError('wrong_credentials');
      return user;
    }),
  );
  return enter(store, request, {
    provider: 'email',
    event: 'blocklet.user.updated',
    redirect,
    async admit({ trx }) {
      const user = await userWith(trx, 'did', proven.did);
      if (!user || user.password_hash !== proven.password_hash) throw accountError('wrong_credentials');
      return user;
    },
  });
}

/** Failed passwords do not count here, so that guessing at someone's password cannot keep them out. */
async function signInByPasskey(store: AccountStore, request: RouteRequest): Promise<SignedIn> {
  const { passkey, redirect } = parseInput(byPasskey, request.body);
  const proven = await limitFailures(store.db, [`passkey ${networkOf(request.address)}`], () =>
    verifyRequest(store.db, request, passkey),
  );
  return enter(store, request, {
    provider: 'passkey',
    event: 'blocklet.user.updated',
    redirect,
    async admit({ trx }) {
      const user = (await recordUse(trx, proven)) && (await userWith(trx, 'did', proven.user_did));
      if (!user) throw accountError('wrong_credentials');
      return user;
    },
  });
}

async function signOut(store: AccountStore, { res, body, caller, origin }: RouteRequest<Caller>): Promise<object> {
  const { everywhere } = parseInput(leaving, body);
  await store.change((change) => endLogins(change, caller.did, everywhere ? {} : { only: caller.loginId }));
  res.setHeader('set-cookie', clearingCookies(isHttps(origin)));
  return {};
}
