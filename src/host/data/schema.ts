import type { Kysely } from 'kysely';
import type { Migration } from '../../store/migrate.ts';
import { type AccountTables, createAccountTables } from './account-schema.ts';
import { type ClusterTables, createClusterTables } from './cluster-schema.ts';

export interface HostTables extends AccountTables, ClusterTables {
  keys: { name: string; sealed: string };
  /** Every value is sealed, since a later manifest may declare any of them secure. */
  settings: { component_did: string; name: string; sealed: string };
  /** `version` is null after a removal; `migrated_to` stays, because the data does. */
  installations: { did: string; name: string; version: string | null; migrated_to: string };
  /** A row with a `dir` is a component added by command; one without is a listed component that was removed. */
  component_changes: { did: string; name: string; dir: string | null; mount_point: string | null };
  facts: {
    name: 'app_dir' | 'link_origin' | 'migrating_app' | 'migrated_from' | `installing ${string}`;
    value: string;
  };
}

export type HostDb = Kysely<HostTables>;

export const hostMigrations: readonly Migration[] = [
  async (db) => {
    await db.schema
      .createTable('keys')
      .addColumn('name', 'text', (column) => column.primaryKey())
      .addColumn('sealed', 'text', (column) => column.notNull())
      .execute();
    await db.schema
      .createTable('settings')
      .addColumn('component_did', 'text', (column) => column.notNull())
      .addColumn('name', 'text', (column) => column.notNull())
      .addColumn('sealed', 'text', (column) => column.notNull())
      .addPrimaryKeyConstraint('settings_key', ['component_did', 'name'])
      .execute();
    await db.schema
      .createTable('installations')
      .addColumn('did', 'text', (column) => column.primaryKey())
      .addColumn('name', 'text', (column) => column.notNull())
      .addColumn('version', 'text')
      .addColumn('migrated_to', 'text', (column) => column.notNull())
      .execute();
    await db.schema
      .createTable('component_changes')
      .addColumn('did', 'text', (column) => column.primaryKey())
      .addColumn('name', 'text', (column) => column.notNull())
      .addColumn('dir', 'text')
      .addColumn('mount_point', 'text')
      .execute();
    await db.schema
      .createTable('facts')
      .addColumn('name', 'text', (column) => column.primaryKey())
      .addColumn('value', 'text', (column) => column.notNull())
      .execute();
  },
  createAccountTables,
  createClusterTables,
];
