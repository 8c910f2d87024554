// A stored login lasts for days. Its short-lived token is not stored, but made from the row and the user.
import { isSameSecret } from '../../../identity/encoding.ts';
import { signCsrfToken } from '../../../protocol/csrf-token.ts';
import { signLoginToken } from '../../../protocol/login-token.ts';
import type { AppKeys } from '../../app-state.ts';
import type { AccountTables } from '../../data/account-schema.ts';
import type { HostDb } from '../../data/schema.ts';
import type { LiveLogin } from '../../gateway/logins.ts';
import type { Change } from '../account-store.ts';
import { LOGIN_IDLE_SECONDS, LOGIN_MAX_SECONDS, MAX_LOGINS_PER_USER, TOKEN_SECONDS } from '../limits.ts';
import { hashOf, newSecret } from '../secrets.ts';
import type { UserRow } from '../users/user-rows.ts';

type LoginRow = AccountTables['logins'] & Pick<UserRow, 'role' | 'full_name'>;

export interface StoredLogin extends LiveLogin {
  /** Unless it is renewed before. */
  expiresAt: number;
  /** In seconds, as the token says it. */
  tokenExpiresAt: number;
}

export interface NewLogin {
  login: LiveLogin;
  refreshToken: string;
}

/** How many renewals a page's CSRF token outlives. */
const CSRF_TOKENS_KEPT = 24;
const CSRF_HASH_LENGTH = 22;
/** The rest of a token's life is for the request that it is handed on with. */
const RENEW_AFTER_MS = (Math.min(TOKEN_SECONDS, LOGIN_IDLE_SECONDS) * 1000 * 2) / 3;

export async function startLogin(
  { trx, outdateLogins }: Change,
  keys: AppKeys,
  { did, role, full_name }: UserRow,
  provider: LoginRow['provider'],
): Promise<NewLogin> {
  const logins = await trx
    .selectFrom('logins')
    .select('id')
    .where('user_did', '=', did)
    .orderBy('renewed_at', 'desc')
    .execute();
  const surplus = logins.slice(MAX_LOGINS_PER_USER - 1).map(({ id }) => id);
  if (surplus.length > 0) {
    await trx.deleteFrom('logins').where('id', 'in', surplus).execute();
    outdateLogins(did);
  }

  const id = newSecret(16);
  // No JWT, because the published SDK would take one for a login.
  const refreshToken = `${id}.${newSecret()}`;
  const times = { signed_in_at: Date.now(), renewed_at: 0, expires_at: 0 };
  const start = { id, user_did: did, provider, refresh_hash: hashOf(refreshToken), csrf_hashes: '', ...times };
  const row = { ...start, ...renewalOf({ ...start, role, full_name }, keys) };
  await trx.insertInto('logins').values(row).execute();
  return { login: loginOf({ ...row, role, full_name }, keys), refreshToken };
}

export function loginIdIn(refreshToken: string): string | undefined {
  return /^([\w-]{22})\.[\w-]{43}$/.exec(refreshToken)?.[1];
}

export async function readLogin(db: HostDb, keys: AppKeys, id: string): Promise<StoredLogin | undefined> {
  const row = await readRow(db, id);
  return row && loginOf(row, keys);
}

/** Of several hosts that renew at once, one writes, and all then read the same token. */
export async function renewLogin(db: HostDb, keys: AppKeys, id: string): Promise<void> {
  const row = await readRow(db, id);
  if (!row || Date.now() < loginOf(row, keys).renewAt) return;
  await db
    .updateTable('logins')
    .set(renewalOf(row, keys))
    .where('id', '=', id)
    .where('renewed_at', '=', row.renewed_at)
    .execute();
}

/** Ends all of a user's logins, unless `which` narrows that. */
export async function endLogins(
  { trx, outdateLogins }: Change,
  did: string,
  which: { only?: string; except?: string } = {},
): Promise<void> {
  let logins = trx.deleteFrom('logins').where('user_did', '=', did);
  if (which.only) logins = logins.where('id', '=', which.only);
  if (which.except) logins = logins.where('id', '!=', which.except);
  await logins.execute();
  outdateLogins(did);
}

function readRow(db: HostDb, id: string): Promise<LoginRow | undefined> {
  return db
    .selectFrom('logins')
    .innerJoin('users', 'users.did', 'logins.user_did')
    .selectAll('logins')
    .select(['users.role', 'users.full_name'])
    .where('logins.id', '=', id)
    .where('logins.expires_at', '>', Date.now())
    .executeTakeFirst();
}

function renewalOf(row: LoginRow, keys: AppKeys): Pick<LoginRow, 'renewed_at' | 'expires_at' | 'csrf_hashes'> {
  const now = Math.max(Date.now(), Number(row.renewed_at) + 1);
  const { csrfToken, endsAt } = loginOf({ ...row, renewed_at: now }, keys);
  return {
    renewed_at: now,
    expires_at: Math.min(now + LOGIN_IDLE_SECONDS * 1000, endsAt),
    csrf_hashes: [csrfHashOf(csrfToken), ...row.csrf_hashes.split(' ', CSRF_TOKENS_KEPT)].join(' ').trim(),
  };
}

function loginOf(row: LoginRow, keys: AppKeys): StoredLogin {
  const { id: loginId, user_did: did, role, full_name: fullName, provider, csrf_hashes, refresh_hash } = row;
  const [signedInAt, renewedAt] = [Number(row.signed_in_at), Number(row.renewed_at)];
  const claims = { did, role, fullName, provider, kyc: 0 };
  const issuedAt = Math.floor(renewedAt / 1000);
  const token = signLoginToken({ ...claims, loginId }, keys.sessionSecret, TOKEN_SECONDS, issuedAt);
  const csrfToken = signCsrfToken(keys.access.key.hex, token);
  // A changed user makes a token that was never issued. It must be recorded first.
  const isIssued = csrf_hashes.startsWith(csrfHashOf(csrfToken));
  return {
    caller: { did, role, fullName, provider, loginId, signedInAt },
    claims,
    token,
    csrfToken,
    renewAt: isIssued ? renewedAt - (renewedAt % 1000) + RENEW_AFTER_MS : 0,
    expiresAt: Number(row.expires_at),
    tokenExpiresAt: issuedAt + TOKEN_SECONDS,
    endsAt: signedInAt + LOGIN_MAX_SECONDS * 1000,
    hasRefreshToken: (given) => isSameSecret(hashOf(given), refresh_hash),
    hasCsrfToken: (given) => csrf_hashes.includes(csrfHashOf(given)),
  };
}

function csrfHashOf(csrfToken: string): string {
  return hashOf(csrfToken).slice(0, CSRF_HASH_LENGTH);
}
