import { connect } from './sqlite-connection.ts';

const WAIT_MS = 500;

export interface FileLock {
  release(): void;
}

/**
 * Takes an exclusive lock, or gives undefined if another process holds it. SQLite is the way to the operating
 * system's own locks, which end with their process however it dies: no stale lock is ever left to judge.
 */
export function tryLock(file: string): FileLock | undefined {
  const database = connect(file, WAIT_MS);
  try {
    database.exec('PRAGMA journal_mode = MEMORY; BEGIN EXCLUSIVE');
    return { release: () => database.close() };
  } catch (error) {
    database.close();
    if ((error as { code?: string }).code === 'SQLITE_BUSY') return undefined;
    throw error;
  }
}
