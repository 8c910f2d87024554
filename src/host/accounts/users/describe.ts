// Rows become what may leave the host here, field by field, so that no credential can slip along.
import { didFromPublicKey, Role } from '../../../identity/did.ts';
import type { HostDb } from '../../data/schema.ts';
import type { Account, ConnectedAccount, User } from '../api-types.ts';
import { type PasskeyRow, passkeysOf } from '../credentials/passkey-rows.ts';
import { drawnAvatarPath } from './avatar.ts';
import type { UserRow } from './user-rows.ts';

export async function describeUsers(db: HostDb, rows: UserRow[]): Promise<User[]> {
  const passkeys = await passkeysOf(db, ...rows.map(({ did }) => did));
  return rows.map((row) => userOf(row, passkeys));
}

export async function describeUser(db: HostDb, row: UserRow): Promise<User> {
  return userOf(row, await passkeysOf(db, row.did));
}

export async function describeAccount(db: HostDb, row: UserRow): Promise<Account> {
  const passkeys = await passkeysOf(db, row.did);
  return {
    user: userOf(row, passkeys),
    customAvatar: row.avatar,
    hasPassword: row.password_hash !== null,
    passkeys: passkeys.map(({ did, name, created_at, last_used_at }) => ({
      did,
      name,
      createdAt: isoTime(created_at),
      lastUsedAt: last_used_at === null ? null : isoTime(last_used_at),
    })),
  };
}

export function isoTime(milliseconds: number): string {
  return new Date(Number(milliseconds)).toISOString();
}

function userOf(row: UserRow, passkeys: PasskeyRow[]): User {
  const connectedAccounts = passkeys
    .filter(({ user_did }) => user_did === row.did)
    .map(({ did }): ConnectedAccount => ({ provider: 'passkey', did }));
  if (row.password_hash !== null) {
    connectedAccounts.unshift({
      provider: 'email',
      did: didFromPublicKey(Buffer.from(`email:${row.did}`), Role.account),
    });
  }
  return {
    did: row.did,
    fullName: row.full_name,
    email: row.email,
    avatar: row.avatar || drawnAvatarPath(row.did),
    role: row.role,
    locale: row.locale,
    sourceProvider: row.source_provider,
    connectedAccounts,
    createdAt: isoTime(row.created_at),
    updatedAt: isoTime(row.updated_at),
    lastLoginAt: row.last_login_at === null ? null : isoTime(row.last_login_at),
  };
}
