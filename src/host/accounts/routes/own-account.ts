// What the routes for a signed-in user's own account have in common.
import type { SystemEventType } from '../../../protocol/event.ts';
import type { HostDb } from '../../data/schema.ts';
import type { Caller } from '../../http/route.ts';
import type { AccountStore, Change } from '../account-store.ts';
import type { Account } from '../api-types.ts';
import { accountError } from '../errors.ts';
import { RECENT_SIGN_IN_SECONDS } from '../limits.ts';
import { describeAccount } from '../users/describe.ts';
import { type UserRow, updateUser } from '../users/user-rows.ts';

/** The login is looked up again, so that a request that was under way during a reset cannot undo it. */
export async function userOfCaller(db: HostDb, { loginId }: Caller): Promise<UserRow> {
  const user = await db
    .selectFrom('logins')
    .innerJoin('users', 'users.did', 'logins.user_did')
    .selectAll('users')
    .where('logins.id', '=', loginId)
    .executeTakeFirst();
  if (!user) throw accountError('unauthenticated');
  return user;
}

/** A browser that was left open must not be enough to take the account over. */
export function checkRecentSignIn({ signedInAt }: Caller): void {
  if (Date.now() - signedInAt > RECENT_SIGN_IN_SECONDS * 1000) throw accountError('sign_in_again');
}

/** @param work Gives the user's columns to set, or undefined if nothing has changed. */
export function changeOwnAccount(
  store: AccountStore,
  caller: Caller,
  event: SystemEventType,
  work: (change: Change, user: UserRow) => Promise<Partial<UserRow> | undefined>,
): Promise<Account> {
  return store.change(async (change) => {
    const before = await userOfCaller(change.trx, caller);
    const columns = await work(change, before);
    const account = await describeAccount(change.trx, columns ? await updateUser(change.trx, before, columns) : before);
    if (columns) change.emit(event, account.user);
    return account;
  });
}
