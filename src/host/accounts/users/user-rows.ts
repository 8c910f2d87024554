import { randomBytes } from 'node:crypto';
import { didFromPublicKey, Role } from '../../../identity/did.ts';
import type { AccountTables } from '../../data/account-schema.ts';
import type { HostDb } from '../../data/schema.ts';
import { accountError } from '../errors.ts';

export type UserRow = AccountTables['users'];

/** Nobody holds a key for it: it names the user, and signs nothing. */
export function newUserDid(): string {
  return didFromPublicKey(randomBytes(32), Role.account);
}

export function userWith(db: HostDb, column: 'did' | 'email', value: string): Promise<UserRow | undefined> {
  return db.selectFrom('users').selectAll().where(column, '=', value).executeTakeFirst();
}

export async function insertUser(trx: HostDb, fields: Omit<UserRow, 'search_text'>): Promise<UserRow> {
  await checkEmailIsFree(trx, fields.email);
  const user = { ...fields, search_text: searchTextOf(fields) };
  await trx.insertInto('users').values(user).execute();
  return user;
}

export async function updateUser(trx: HostDb, user: UserRow, fields: Partial<UserRow>): Promise<UserRow> {
  const changed = { ...user, updated_at: Date.now(), ...fields };
  if (changed.email !== user.email) await checkEmailIsFree(trx, changed.email);
  const { did, ...columns } = { ...changed, search_text: searchTextOf(changed) };
  await trx.updateTable('users').set(columns).where('did', '=', did).execute();
  return { did, ...columns };
}

/** @param besides A user who does not count. */
export async function hasOwner(db: HostDb, besides = ''): Promise<boolean> {
  const owners = db.selectFrom('users').select('did').where('role', '=', 'owner').where('did', '!=', besides);
  return (await owners.limit(1).executeTakeFirst()) !== undefined;
}

export function foldForSearch(text: string): string {
  return text.normalize('NFKC').toLowerCase();
}

function searchTextOf({ full_name, email }: Pick<UserRow, 'full_name' | 'email'>): string {
  return foldForSearch(`${full_name}\n${email}`);
}

async function checkEmailIsFree(trx: HostDb, email: string): Promise<void> {
  if (await userWith(trx, 'email', email)) throw accountError('email_unavailable', { field: 'email' });
}
