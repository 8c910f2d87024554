import { setTimeout as sleep } from 'node:timers/promises';
import { type Kysely, sql } from 'kysely';
import { isPostgres } from './dialect.ts';

const CHECK_MS = 20;

/**
 * Resolves once the transactions that are writing to the table now have ended, and holds up none. No row can then
 * appear below the highest `seq` that was read before. In SQLite, none ever does.
 */
export async function waitForWriters<Tables>(db: Kysely<Tables>, table: keyof Tables & string): Promise<void> {
  if (!isPostgres(db)) return;
  const query = sql<{ id: string }>`
    select virtualtransaction as id from pg_locks
    where database = (select oid from pg_database where datname = current_database())
      and relation = cast(${table} as regclass) and mode = 'RowExclusiveLock'`;
  const writers = async () => (await query.execute(db)).rows.map(({ id }) => id);

  for (let left = await writers(); left.length > 0; ) {
    await sleep(CHECK_MS);
    const current = await writers();
    left = left.filter((id) => current.includes(id));
  }
}
