// A signed-in user's password and passkeys.
import { z } from 'zod';
import { HttpError } from '../../../http/http-error.ts';
import { parseInput } from '../../../http/parse-input.ts';
import type { Caller, Route, RouteRequest } from '../../http/route.ts';
import type { AccountStore } from '../account-store.ts';
import type { Account, WebAuthnJson } from '../api-types.ts';
import { checkRoomForPasskey, insertPasskey, passkeysOf } from '../credentials/passkey-rows.ts';
import { creationOptions, verifyCreation } from '../credentials/passkeys.ts';
import { withPasswords } from '../credentials/password.ts';
import { accountError } from '../errors.ts';
import * as fields from '../fields.ts';
import { endLogins } from '../logins/login-rows.ts';
import { limitFailures } from '../rate-limit.ts';
import { changeOwnAccount, checkRecentSignIn, userOfCaller } from './own-account.ts';

type Request = RouteRequest<Caller>;

const EVENT = 'blocklet.user.updated';

const passwordChange = z.object({ password: fields.newPassword, currentPassword: fields.givenPassword.default('') });

export function credentialRoutes(store: AccountStore): Route[] {
  const access = 'signed-in';
  return [
    { method: 'PUT', path: '/api/account/password', access, handle: (request: Request) => setPassword(store, request) },
    {
      method: 'POST',
      path: '/api/account/passkey-options',
      access,
      handle: (request: Request) => passkeyOptions(store, request),
    },
    { method: 'POST', path: '/api/account/passkeys', access, handle: (request: Request) => addPasskey(store, request) },
    {
      method: 'DELETE',
      path: '/api/account/passkeys/:did',
      access,
      handle: (request: Request) => removePasskey(store, request),
    },
  ];
}

async function setPassword(store: AccountStore, { body, caller }: Request): Promise<Account> {
  const { password, currentPassword } = parseInput(passwordChange, body);
  const { password_hash: current } = await userOfCaller(store.db, caller);
  if (current === null) checkRecentSignIn(caller);
  const passwordHash = await withPasswords(({ hash, matches }) =>
    // Counted apart from sign-ins, which anyone can make fail.
    limitFailures(store.db, [`password change ${caller.did}`], async () => {
      if (current === null || (await matches(currentPassword, current))) return hash(password);
      throw accountError('wrong_password', { field: 'currentPassword' });
    }),
  );
  return changeOwnAccount(store, caller, EVENT, async (change, user) => {
    if (user.password_hash !== current) throw accountError('wrong_password', { field: 'currentPassword' });
    await endLogins(change, caller.did, { except: caller.loginId });
    return { password_hash: passwordHash };
  });
}

async function passkeyOptions({ db }: AccountStore, request: Request): Promise<WebAuthnJson> {
  checkRecentSignIn(request.caller);
  await checkRoomForPasskey(db, request.caller.did);
  return creationOptions(db, request, 'add', await userOfCaller(db, request.caller));
}

async function addPasskey(store: AccountStore, request: Request): Promise<Account> {
  const { body, caller } = request;
  checkRecentSignIn(caller);
  const passkey = await verifyCreation(store.db, request, parseInput(fields.newPasskey, body), caller.did);
  return changeOwnAccount(store, caller, EVENT, async ({ trx }) => {
    await insertPasskey(trx, passkey);
    return {};
  });
}

function removePasskey(store: AccountStore, { params, caller }: Request): Promise<Account> {
  checkRecentSignIn(caller);
  return changeOwnAccount(store, caller, EVENT, async ({ trx }, user) => {
    const passkeys = await passkeysOf(trx, user.did);
    const passkey = passkeys.find(({ did }) => did === params.did);
    if (!passkey) throw new HttpError(404, 'You have no such passkey. It may have been removed already.', 'not_found');
    if (passkeys.length === 1 && user.password_hash === null) throw accountError('last_credential');
    await trx.deleteFrom('passkeys').where('did', '=', passkey.did).execute();
    return {};
  });
}
