import { Kysely, PostgresDialect } from 'kysely';
import type { PostgresOptions } from './postgres-pool.ts';

export type { PostgresOptions };

/**
 * Connects, or throws a StoreError that says why not. A `bigint` is read as a number and a `numeric` as text, and
 * commits are on disk when they return. While the server is away, queries fail quickly with a StoreUnavailableError.
 */
export async function openPostgres<Tables>(url: string, options: PostgresOptions = {}): Promise<Kysely<Tables>> {
  // Loaded here, so that an app on SQLite never pays for the client.
  const { openPool } = await import('./postgres-pool.ts');
  return new Kysely<Tables>({ dialect: new PostgresDialect({ pool: await openPool(url, options) }) });
}
