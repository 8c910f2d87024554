import type { Database } from 'better-sqlite3';
import { connectDurably } from '../../../store/sqlite-connection.ts';
import { StoreError } from '../../../store/store-error.ts';

/** Work is nearly all at the end of the log, so a larger cache would only make memory grow with the file. */
const CACHE_KB = 2000;

/** A released step is never edited: its place in the list is the version that it leads to. */
const STEPS = [
  `CREATE TABLE events (
     seq INTEGER PRIMARY KEY,
     stored_at INTEGER NOT NULL,
     source TEXT NOT NULL,
     id TEXT NOT NULL,
     type TEXT NOT NULL,
     json TEXT NOT NULL,
     UNIQUE (source, id)
   );
   CREATE INDEX events_by_source ON events (source);

   -- Above this number, events have no gaps. Up to it, only those in "returned" are left.
   CREATE TABLE pruned (through INTEGER NOT NULL);
   INSERT INTO pruned VALUES (0);

   -- Every event up to a consumer's position is acknowledged, or else in "returned".
   CREATE TABLE consumers (name TEXT PRIMARY KEY, position INTEGER NOT NULL, is_holding INTEGER NOT NULL);

   -- What was delivered and came back. One that is never due is a dead letter.
   CREATE TABLE returned (
     consumer TEXT NOT NULL,
     seq INTEGER NOT NULL,
     failures INTEGER NOT NULL,
     due_at INTEGER,
     error TEXT,
     failed_at INTEGER,
     PRIMARY KEY (consumer, seq)
   );
   CREATE INDEX returned_by_due ON returned (consumer, due_at, seq);
   CREATE INDEX returned_by_seq ON returned (seq);`,
];

export function openEventDatabase(file: string): Database {
  const database = connectDurably(file);
  try {
    database.pragma(`cache_size = -${CACHE_KB}`);
    const found = database.pragma('user_version', { simple: true }) as number;
    if (found > STEPS.length) {
      throw new StoreError(
        `${file} is in format ${found}, and this Blockyard knows formats up to ${STEPS.length}. Upgrade Blockyard; the data was left as it is.`,
      );
    }
    if (found < STEPS.length) {
      database.transaction(() =>
        database.exec(`${STEPS.slice(found).join('')} PRAGMA user_version = ${STEPS.length}`),
      )();
    }
    return database;
  } catch (error) {
    database.close();
    throw error;
  }
}
