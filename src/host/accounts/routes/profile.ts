import { z } from 'zod';
import { parseInput } from '../../../http/parse-input.ts';
import type { Caller, Route, RouteRequest } from '../../http/route.ts';
import type { AccountStore } from '../account-store.ts';
import type { Account } from '../api-types.ts';
import * as fields from '../fields.ts';
import { MAX_ATTEMPTS } from '../limits.ts';
import { countAttempt } from '../rate-limit.ts';
import { describeAccount } from '../users/describe.ts';
import type { UserRow } from '../users/user-rows.ts';
import { changeOwnAccount, checkRecentSignIn, userOfCaller } from './own-account.ts';

const profile = z
  .object({ fullName: fields.name, email: fields.email, avatar: fields.avatar, locale: fields.locale })
  .partial();

export function profileRoutes(store: AccountStore): Route[] {
  const show = async ({ caller }: RouteRequest<Caller>): Promise<Account> =>
    describeAccount(store.db, await userOfCaller(store.db, caller));
  return [
    { method: 'GET', path: '/api/account', access: 'signed-in', handle: show },
    { method: 'PATCH', path: '/api/account', access: 'signed-in', handle: (request) => edit(store, request) },
  ];
}

async function edit(store: AccountStore, { body, caller }: RouteRequest<Caller>): Promise<Account> {
  const { fullName, ...rest } = parseInput(profile, body);
  // Each edit is an event for every subscriber.
  await countAttempt(store.db, [`profile ${caller.did}`], MAX_ATTEMPTS * 6);
  if (rest.email && rest.email !== (await userOfCaller(store.db, caller)).email) {
    checkRecentSignIn(caller);
    await countAttempt(store.db, [`email ${caller.did}`]);
  }
  return changeOwnAccount(store, caller, 'blocklet.user.profile.updated', async ({ outdateLogins }, user) => {
    const changed = Object.entries({ ...rest, full_name: fullName }).filter(
      ([column, value]) => value !== undefined && value !== user[column as keyof UserRow],
    );
    if (changed.length === 0) return undefined;
    outdateLogins(user.did);
    return Object.fromEntries(changed);
  });
}
