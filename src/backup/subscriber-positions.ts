// The event log is copied after every outbox, so that it has what they have handed over. But by then a subscriber may
// have acknowledged an event whose effect is not in the copy of its database. So its position is taken before.
import { openDatabase } from '../store/sqlite-driver.ts';
import { beginReading } from './snapshot-database.ts';

/** Saves what the subscribers of a live log have acknowledged. */
export function savePositions(log: string, file: string): void {
  const source = beginReading(log);
  const saved = openDatabase(file);
  try {
    const tables = source
      .prepare<[], { name: string; sql: string }>(
        "SELECT name, sql FROM sqlite_schema WHERE name IN ('consumers', 'returned')",
      )
      .all();
    saved.exec('BEGIN');
    for (const { name, sql } of tables) {
      const rows = source.prepare(`SELECT * FROM ${name}`).raw();
      const insert = saved.exec(sql).prepare(`INSERT INTO ${name} VALUES (${rows.columns().map(() => '?')})`);
      for (const row of rows.iterate()) insert.run(row);
    }
    saved.exec('COMMIT');
  } finally {
    source.close();
    saved.close();
  }
}

/** Makes a copy of the log deliver again what was acknowledged since `savePositions`. */
export function rewindPositions(copy: string, file: string): void {
  const log = openDatabase(copy);
  try {
    log.prepare('ATTACH ? AS earlier').run(file);
    // A log that was only just being made had no tables.
    if (!log.prepare('SELECT 1 FROM earlier.sqlite_schema').get()) return;
    log.exec(`
      UPDATE main.consumers AS now SET position = before.position
        FROM earlier.consumers AS before WHERE before.name = now.name AND before.position < now.position;
      INSERT OR IGNORE INTO main.returned SELECT * FROM earlier.returned
        WHERE seq IN (SELECT seq FROM main.events) AND consumer IN (SELECT name FROM main.consumers)`);
  } finally {
    log.close();
  }
}
