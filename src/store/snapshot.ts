import type { Kysely } from 'kysely';

/** Runs reads that all see the database as it was at the first, and hold up no other process. */
export function inSnapshot<Tables, Result>(
  db: Kysely<Tables>,
  read: (trx: Kysely<Tables>) => Promise<Result>,
): Promise<Result> {
  if (db.isTransaction) return read(db);
  return db.transaction().setAccessMode('read only').setIsolationLevel('repeatable read').execute(read);
}
