// Lets one suite run on both databases. Stores are SQLite files, unless the test file has called `usePostgres`.
import { join } from 'node:path';
import type { Kysely } from 'kysely';
import { afterAll, beforeAll, beforeEach, onTestFinished } from 'vitest';
import { openPostgres, type PostgresOptions } from '../../src/store/postgres.ts';
import { openSqlite } from '../../src/store/sqlite.ts';
import { tempFolder } from './folders.ts';
import { need } from './needs.ts';
import { hasPostgres, startPostgres, type TestPostgres } from './postgres.ts';

let server: TestPostgres | undefined;

/** One server for all the tests of a file, running again at the end of each. */
export function usePostgres() {
  beforeAll(async () => {
    if (hasPostgres) server = await startPostgres();
  });
  beforeEach((context) => {
    need(context, hasPostgres, 'PostgreSQL');
    return () => {
      server?.resume();
      return server?.start();
    };
  });
  afterAll(() => server?.close());
  return () => server as TestPostgres;
}

/** The path or the URL of an empty store. */
export async function newStore() {
  return server ? server.createDatabase() : join(tempFolder(), 'test.db');
}

/** It is closed when the test ends. */
export async function openStore<Tables>(location?: string, options?: PostgresOptions): Promise<Kysely<Tables>> {
  const at = location ?? (await newStore());
  const db = server ? await openPostgres<Tables>(at, options) : openSqlite<Tables>(at);
  onTestFinished(() => db.destroy());
  return db;
}
