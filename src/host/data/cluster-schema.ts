// The tables through which the hosts of a cluster know of each other. In an embedded app they stay empty.
import type { ColumnDefinitionBuilder } from 'kysely';
import type { Migration } from '../../store/migrate.ts';

export interface ClusterTables {
  /** Times are milliseconds on the database's clock, so that no two machines' clocks are compared. */
  hosts: {
    id: string;
    name: string;
    version: string;
    app_version: string;
    app_url: string;
    state: 'starting' | 'healthy' | 'unhealthy' | 'draining';
    /** A JSON list of the components that should run and do not. */
    down: string;
    /** What the host last read from the mark in its shared folder. */
    folder_mark: string;
    started_at: number;
    seen_at: number;
  };
  /** The latest change of each kind to each subject, which is the DID of a user or of a component. */
  changes: {
    kind: 'logins' | 'settings' | 'component' | 'restart';
    subject: string;
    /** Of the kind `component` only. */
    action: 'add' | 'remove' | 'start' | 'stop' | null;
    /** Rises in the order of commits. */
    seq: number;
    /** The `id` of the host that made it. */
    origin: string;
  };
}

const required = (column: ColumnDefinitionBuilder): ColumnDefinitionBuilder => column.notNull();

export const createClusterTables: Migration = async ({ schema }) => {
  await schema
    .createTable('hosts')
    .addColumn('id', 'text', (column) => column.primaryKey())
    .addColumn('name', 'text', required)
    .addColumn('version', 'text', required)
    .addColumn('app_version', 'text', required)
    .addColumn('app_url', 'text', required)
    .addColumn('state', 'text', required)
    .addColumn('down', 'text', required)
    .addColumn('folder_mark', 'text', required)
    .addColumn('started_at', 'bigint', required)
    .addColumn('seen_at', 'bigint', required)
    .execute();
  await schema
    .createTable('changes')
    .addColumn('kind', 'text', required)
    .addColumn('subject', 'text', required)
    .addColumn('action', 'text')
    .addColumn('seq', 'bigint', required)
    .addColumn('origin', 'text', required)
    .addPrimaryKeyConstraint('changes_key', ['kind', 'subject'])
    .execute();
  await schema.createIndex('changes_by_seq').on('changes').column('seq').execute();
};
