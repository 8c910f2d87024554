// Apart from sqlite.ts, so that a worker thread need not load the query builder.
import { closeSync, openSync, statfsSync } from 'node:fs';
import type { Database } from 'better-sqlite3';
import { openDatabase } from './sqlite-driver.ts';
import { StoreError } from './store-error.ts';

/** Opens a database that only its owner can read, and whose commits are on disk when they return. */
export function connectDurably(file: string): Database {
  const database = connect(file, 5000);
  try {
    database.pragma('journal_mode = WAL');
    database.pragma('synchronous = FULL');
    database.pragma('secure_delete = FAST');
  } catch (cause) {
    database.close();
    // On a full disk, SQLite reports only an I/O error for the files that it makes beside the database.
    const isFull = statfsSync(file).bavail === 0;
    const cure = isFull ? 'The disk is full: free some space.' : 'If it is damaged, restore it from a backup.';
    const message = `${file} cannot be opened (${(cause as Error).message}). It was left as it is. ${cure}`;
    throw new StoreError(message, { cause });
  }
  return database;
}

export function connect(file: string, busyTimeoutMs: number): Database {
  createOwnerOnly(file);
  return openDatabase(file, { timeout: busyTimeoutMs });
}

/** SQLite gives its side files the permissions of the main one. */
function createOwnerOnly(file: string): void {
  try {
    // Never open an existing file here: closing any descriptor drops this process's locks on it.
    closeSync(openSync(file, 'wx', 0o600));
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== 'EEXIST') throw error;
  }
}
