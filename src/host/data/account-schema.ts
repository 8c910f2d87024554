// The tables of accounts. Times are milliseconds; PostgreSQL may give a bigint as text, so read one with Number().
import { type ColumnDefinitionBuilder, sql } from 'kysely';
import type { Migration } from '../../store/migrate.ts';
import { createOutboxTable } from '../../store/outbox.ts';

export const ACCOUNT_OUTBOX = 'account_outbox';

export interface AccountTables {
  users: {
    did: string;
    email: string;
    full_name: string;
    /** Name and address, folded here because the databases fold letter case differently. */
    search_text: string;
    avatar: string;
    role: string;
    locale: string;
    source_provider: 'email' | 'passkey';
    password_hash: string | null;
    created_at: number;
    updated_at: number;
    last_login_at: number | null;
  };
  /** `did` is made from `credential_id`. `rp_id` is the host name that the passkey belongs to. */
  passkeys: {
    did: string;
    user_did: string;
    credential_id: string;
    public_key: string;
    counter: number;
    rp_id: string;
    name: string;
    created_at: number;
    last_used_at: number | null;
  };
  logins: {
    id: string;
    user_did: string;
    refresh_hash: string;
    provider: 'email' | 'passkey';
    /** Of the CSRF tokens that were handed out, newest first, with spaces between. */
    csrf_hashes: string;
    signed_in_at: number;
    renewed_at: number;
    expires_at: number;
  };
  /** `user_did` is whose sign-in it resets. `created_by` is null for a link from the command. */
  links: {
    hash: string;
    kind: 'setup' | 'invitation' | 'reset';
    role: string;
    email: string | null;
    user_did: string | null;
    created_by: string | null;
    expires_at: number;
  };
  challenges: { challenge: string; purpose: 'sign-in' | 'join' | 'add'; user_did: string; expires_at: number };
  attempts: { hash: string; count: number; expires_at: number };
  /** One row, which every change to accounts updates first. */
  account_lock: { id: number };
}

const key = (column: ColumnDefinitionBuilder): ColumnDefinitionBuilder => column.primaryKey();
const required = (column: ColumnDefinitionBuilder): ColumnDefinitionBuilder => column.notNull();

export const createAccountTables: Migration = async (db) => {
  const { schema } = db;
  const tables = [
    schema
      .createTable('users')
      .addColumn('did', 'text', key)
      .addColumn('email', 'text', (column) => column.notNull().unique())
      .addColumn('full_name', 'text', required)
      .addColumn('search_text', 'text', required)
      .addColumn('avatar', 'text', required)
      .addColumn('role', 'text', required)
      .addColumn('locale', 'text', required)
      .addColumn('source_provider', 'text', required)
      .addColumn('password_hash', 'text')
      .addColumn('created_at', 'bigint', required)
      .addColumn('updated_at', 'bigint', required)
      .addColumn('last_login_at', 'bigint'),
    schema
      .createTable('passkeys')
      .addColumn('did', 'text', key)
      .addColumn('user_did', 'text', required)
      .addColumn('credential_id', 'text', required)
      .addColumn('public_key', 'text', required)
      .addColumn('counter', 'bigint', required)
      .addColumn('rp_id', 'text', required)
      .addColumn('name', 'text', required)
      .addColumn('created_at', 'bigint', required)
      .addColumn('last_used_at', 'bigint'),
    schema
      .createTable('logins')
      .addColumn('id', 'text', key)
      .addColumn('user_did', 'text', required)
      .addColumn('refresh_hash', 'text', required)
      .addColumn('provider', 'text', required)
      .addColumn('csrf_hashes', 'text', required)
      .addColumn('signed_in_at', 'bigint', required)
      .addColumn('renewed_at', 'bigint', required)
      .addColumn('expires_at', 'bigint', required),
    schema
      .createTable('links')
      .addColumn('hash', 'text', key)
      .addColumn('kind', 'text', required)
      .addColumn('role', 'text', required)
      .addColumn('email', 'text')
      .addColumn('user_did', 'text')
      .addColumn('created_by', 'text')
      .addColumn('expires_at', 'bigint', required),
    schema
      .createTable('challenges')
      .addColumn('challenge', 'text', key)
      .addColumn('purpose', 'text', required)
      .addColumn('user_did', 'text', required)
      .addColumn('expires_at', 'bigint', required),
    schema
      .createTable('attempts')
      .addColumn('hash', 'text', key)
      .addColumn('count', 'integer', required)
      .addColumn('expires_at', 'bigint', required),
    schema.createTable('account_lock').addColumn('id', 'integer', key),
  ];
  const indexes = [
    schema.createIndex('users_by_age').on('users').columns(['created_at', 'did']),
    schema.createIndex('users_by_role').on('users').column('role'),
    schema.createIndex('passkeys_by_user').on('passkeys').column('user_did'),
    schema.createIndex('logins_by_user').on('logins').column('user_did'),
    schema.createIndex('logins_by_expiry').on('logins').column('expires_at'),
  ];
  for (const statement of [...tables, ...indexes]) await statement.execute();
  await sql`insert into account_lock (id) values (1)`.execute(db);
  await createOutboxTable(db, ACCOUNT_OUTBOX);
};
