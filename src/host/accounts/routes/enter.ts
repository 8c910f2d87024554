import type { SystemEventType } from '../../../protocol/event.ts';
import { isHttps } from '../../gateway/client-address.ts';
import { cookiesOf } from '../../gateway/login-cookies.ts';
import type { RouteRequest } from '../../http/route.ts';
import type { AccountStore, Change } from '../account-store.ts';
import type { Provider, SignedIn } from '../api-types.ts';
import { endLogins, startLogin } from '../logins/login-rows.ts';
import { safeRedirect } from '../origins.ts';
import { describeUser } from '../users/describe.ts';
import { type UserRow, updateUser } from '../users/user-rows.ts';

export interface Entry {
  provider: Provider;
  event: SystemEventType;
  redirect: string;
  /** Gives the user, in the transaction that starts their login. It checks again whatever may have changed. */
  admit(change: Change): Promise<UserRow>;
}

/** The last step of signing in, joining and resetting. */
export async function enter(
  store: AccountStore,
  { res, origin, caller }: RouteRequest,
  entry: Entry,
): Promise<SignedIn> {
  const { user, login, refreshToken } = await store.change(async (change) => {
    const admitted = await entry.admit(change);
    const row = await updateUser(change.trx, admitted, { last_login_at: Date.now(), updated_at: admitted.updated_at });
    // Its cookies are about to be replaced, after which nobody could sign it out.
    if (caller) await endLogins(change, caller.did, { only: caller.loginId });
    const user = await describeUser(change.trx, row);
    change.emit(entry.event, user);
    return { user, ...(await startLogin(change, store.keys, row, entry.provider)) };
  });
  res.setHeader('set-cookie', cookiesOf(login, isHttps(origin), refreshToken));
  return { user, redirect: safeRedirect(entry.redirect, origin) };
}
