// Copies of SQLite databases that other processes may be writing to.
import { existsSync } from 'node:fs';
import { copyFile, open, realpath, rm, stat } from 'node:fs/promises';
import type { Database } from 'better-sqlite3';
import { HostError } from '../host/host-error.ts';
import { openDatabase } from '../store/sqlite-driver.ts';
import { codeOf, isUnchanged, unlessGone } from './disk.ts';
import type { Job } from './progress.ts';

const MAGIC = 'SQLite format 3\0';
const SMALLEST_PAGE = 512;
/** The byte of the header that is 2 in a database with a write-ahead log. */
const READ_VERSION = 19;
const PAGES_PER_STEP = 2000;
const BUSY_TIMEOUT_MS = 10_000;

/** Judges by the header, whatever the name. */
export async function isDatabase(path: string, size: number): Promise<boolean> {
  if (size === 0 || size % SMALLEST_PAGE !== 0) return false;
  return (await unlessGone(headerOf(path)))?.toString('latin1', 0, MAGIC.length) === MAGIC;
}

export function isDamage(error: unknown): boolean {
  return /^SQLITE_(NOTADB|CORRUPT)/.test(codeOf(error));
}

/** Writes the database as it was at one moment into a file that needs no side file. */
export async function snapshotDatabase(path: string, copy: string, job: Job): Promise<void> {
  const source = await realpath(path);
  if (await copyIfClosed(source, copy)) return job.progress.advance((await stat(copy)).size);
  const database = beginReading(source);
  try {
    if (existsSync(`${source}-wal`)) return await copyPages(database, copy, job);
    // Without a log, the file is the whole database, and the read lock keeps writers out of it.
    await copyFile(source, copy);
    job.progress.advance((await stat(copy)).size);
  } finally {
    database.close();
  }
}

/** A database in WAL mode has a log while anyone has it open. Opening it would leave one, also beside an upload. */
async function copyIfClosed(source: string, copy: string): Promise<boolean> {
  const before = await stat(source);
  if ((await headerOf(source))[READ_VERSION] !== 2 || existsSync(`${source}-wal`)) return false;
  await copyFile(source, copy);
  if (!existsSync(`${source}-wal`) && isUnchanged(before, await stat(source))) return true;
  await rm(copy);
  return false;
}

/** Opens a database in a read transaction. */
export function beginReading(file: string, readonly = true): Database {
  const database = openDatabase(file, { readonly, fileMustExist: true, timeout: BUSY_TIMEOUT_MS });
  try {
    return database.exec('BEGIN; PRAGMA schema_version');
  } catch (cause) {
    database.close();
    // A crash has left a journal, which only a writer can play back.
    if (readonly && codeOf(cause) === 'SQLITE_READONLY_ROLLBACK') return beginReading(file, false);
    if (!codeOf(cause).startsWith('SQLITE_BUSY')) throw cause;
    throw new HostError(`${file} stays locked by the process that uses it. Stop that component, and try again.`, {
      cause,
    });
  }
}

/** Outside a transaction, SQLite would start over at every write of another process. */
async function copyPages(database: Database, copy: string, { progress, signal }: Job): Promise<void> {
  const pageSize = database.pragma('page_size', { simple: true }) as number;
  let copied = 0;
  const report = (pages: number): void => {
    progress.advance((pages - copied) * pageSize);
    copied = pages;
  };
  const { totalPages } = await database.backup(copy, {
    progress({ totalPages, remainingPages }) {
      signal.throwIfAborted();
      report(totalPages - remainingPages);
      return PAGES_PER_STEP;
    },
  });
  report(totalPages);
}

async function headerOf(path: string): Promise<Buffer> {
  const file = await open(path);
  return (await file.read(Buffer.alloc(READ_VERSION + 1)).finally(() => file.close())).buffer;
}
