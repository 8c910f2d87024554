// Getting a first way to sign in: by setup, invitation or free sign-up, and again after a reset.
import { z } from 'zod';
import { HttpError } from '../../../http/http-error.ts';
import { parseInput } from '../../../http/parse-input.ts';
import type { HostDb } from '../../data/schema.ts';
import { authConfigOf } from '../../gateway/auth-config.ts';
import type { Route, RouteRequest } from '../../http/route.ts';
import type { AccountStore } from '../account-store.ts';
import type { LinkInfo, Provider, SignedIn, WebAuthnJson } from '../api-types.ts';
import { insertPasskey, type PasskeyRow } from '../credentials/passkey-rows.ts';
import { creationOptions, verifyCreation } from '../credentials/passkeys.ts';
import { withPasswords } from '../credentials/password.ts';
import { accountError } from '../errors.ts';
import * as fields from '../fields.ts';
import { findLink, type LinkRow, useLink, withdrawSetupLinks } from '../links.ts';
import { countAttempt, networkOf } from '../rate-limit.ts';
import { isoTime } from '../users/describe.ts';
import { insertUser, newUserDid, type UserRow, updateUser, userWith } from '../users/user-rows.ts';
import { enter } from './enter.ts';

const JOINING: LinkRow['kind'][] = ['setup', 'invitation'];
const ANY: LinkRow['kind'][] = [...JOINING, 'reset'];

const withToken = z.object({ token: z.string() });
const person = z.object({ token: z.string().optional(), email: fields.email, fullName: fields.name });
const joining = person.extend({ locale: fields.locale.default('en'), redirect: fields.redirect });
const resetting = withToken.extend({ redirect: fields.redirect });
const withPassword = z.object({ password: fields.newPassword });

export function joinRoutes(store: AccountStore): Route[] {
  const { db } = store;
  return [
    { method: 'POST', path: '/api/account/link', access: 'public', handle: (request) => describeLink(db, request) },
    {
      method: 'POST',
      path: '/api/account/new-passkey-options',
      access: 'public',
      handle: (request) => passkeyOptions(db, request),
    },
    { method: 'POST', path: '/api/account/join', access: 'public', handle: (request) => join(store, request) },
    { method: 'POST', path: '/api/account/reset', access: 'public', handle: (request) => reset(store, request) },
  ];
}

async function describeLink(db: HostDb, { body }: RouteRequest): Promise<LinkInfo> {
  const { kind, role, email, expires_at } = await findLink(db, parseInput(withToken, body).token, ANY);
  return { kind, role, email, expiresAt: isoTime(expires_at) };
}

async function passkeyOptions(db: HostDb, request: RouteRequest): Promise<WebAuthnJson> {
  const { token } = parseInput(withToken.partial(), request.body);
  const link = token ? await findLink(db, token, ANY) : undefined;
  if (link?.kind === 'reset') return creationOptions(db, request, 'add', await userOfLink(db, link));
  const { email, fullName } = parseInput(person, request.body);
  checkMayJoin(request, link, email);
  return creationOptions(db, request, 'join', { did: newUserDid(), email, full_name: fullName });
}

async function join(store: AccountStore, request: RouteRequest): Promise<SignedIn> {
  const { token, email, fullName, locale, redirect } = parseInput(joining, request.body);
  const link = token ? await findLink(store.db, token, JOINING) : undefined;
  checkMayJoin(request, link, email);
  // Each attempt counts, since each can make an account or find out that an address has one.
  await countAttempt(store.db, [`join ${link?.hash ?? networkOf(request.address)}`]);
  const { provider, passwordHash, passkey } = await newCredential(store.db, request, undefined);
  return enter(store, request, {
    provider,
    event: 'blocklet.user.added',
    redirect,
    async admit({ trx }) {
      const role = token ? (await useLink(trx, token, JOINING)).role : 'guest';
      if (role === 'owner') await withdrawSetupLinks(trx);
      const profile = { email, full_name: fullName, locale, avatar: '' };
      const times = { created_at: Date.now(), updated_at: Date.now(), last_login_at: null };
      const did = passkey?.user_did ?? newUserDid();
      const user = await insertUser(trx, {
        did,
        role,
        source_provider: provider,
        password_hash: passwordHash,
        ...profile,
        ...times,
      });
      if (passkey) await insertPasskey(trx, passkey);
      return user;
    },
  });
}

async function reset(store: AccountStore, request: RouteRequest): Promise<SignedIn> {
  const { token, redirect } = parseInput(resetting, request.body);
  const link = await findLink(store.db, token, ['reset']);
  await countAttempt(store.db, [`reset ${link.hash}`]);
  const { did } = await userOfLink(store.db, link);
  const { provider, passwordHash, passkey } = await newCredential(store.db, request, did);
  return enter(store, request, {
    provider,
    event: 'blocklet.user.updated',
    redirect,
    async admit({ trx }) {
      const user = await userOfLink(trx, await useLink(trx, token, ['reset']));
      if (passkey) await insertPasskey(trx, passkey);
      return updateUser(trx, user, { password_hash: passwordHash });
    },
  });
}

function checkMayJoin({ state }: RouteRequest, link: LinkRow | undefined, email: string): void {
  if (!link && !authConfigOf(state.app.manifest).allowSignUp) throw accountError('sign_up_closed');
  if (link?.email && link.email !== email) {
    throw new HttpError(400, `This invitation is for ${link.email}. Use that address.`, 'invalid_input', {
      field: 'email',
    });
  }
}

async function userOfLink(db: HostDb, { user_did }: LinkRow): Promise<UserRow> {
  const user = await userWith(db, 'did', user_did ?? '');
  if (!user) throw accountError('invalid_link');
  return user;
}

async function newCredential(
  db: HostDb,
  request: RouteRequest,
  userDid: string | undefined,
): Promise<{ provider: Provider; passwordHash: string | null; passkey?: PasskeyRow }> {
  if (request.body.passkey) {
    const passkey = await verifyCreation(db, request, parseInput(fields.newPasskey, request.body), userDid);
    return { provider: 'passkey', passwordHash: null, passkey };
  }
  const { password } = parseInput(withPassword, request.body);
  return { provider: 'email', passwordHash: await withPasswords(({ hash }) => hash(password)) };
}
