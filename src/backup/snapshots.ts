import { existsSync } from 'node:fs';
import { copyFile, rm } from 'node:fs/promises';
import { join } from 'node:path';
import { HostError, messageOf } from '../host/host-error.ts';
import { openDatabase } from '../store/sqlite-driver.ts';
import { BILLING_STORE, EVENT_LOG, HOST_STORE } from './contents.ts';
import type { Job } from './progress.ts';
import { isDamage, snapshotDatabase } from './snapshot-database.ts';
import { rewindPositions, savePositions } from './subscriber-positions.ts';
import type { Found } from './walk.ts';

const OWN_STORES = [HOST_STORE, EVENT_LOG, BILLING_STORE];

type Source = Pick<Found, 'name' | 'path'>;

/** The copies of an app's databases, which wait in a scratch folder for their turn in the archive. */
export class Snapshots {
  readonly #scratch: string;
  readonly #job: Job;
  readonly #copies = new Map<string, string>();

  constructor(scratch: string, job: Job) {
    this.#scratch = scratch;
    this.#job = job;
  }

  /** One right after the other, in the order that loses no event. */
  async takeAll(root: string, ofComponents: Source[]): Promise<void> {
    const log = { name: EVENT_LOG, path: join(root, EVENT_LOG) };
    const positions = join(this.#scratch, 'positions.db');
    // A log without its side file is closed, so nobody is acknowledging.
    if (existsSync(`${log.path}-wal`)) savePositions(log.path, positions);
    // The host's comes last of these, so that it has every user whom the others mention.
    for (const source of [...ofComponents, { name: HOST_STORE, path: join(root, HOST_STORE) }]) await this.take(source);
    const copy = await this.take(log);
    if (copy && existsSync(positions)) rewindPositions(copy, positions);
  }

  has(name: string): boolean {
    return this.#copies.has(name);
  }

  /** Gives the copy, and makes it if there is none yet. Undefined if the database is gone. */
  async take({ name, path }: Source): Promise<string | undefined> {
    if (this.has(name)) return this.#copies.get(name);
    this.#job.signal.throwIfAborted();
    const copy = join(this.#scratch, `${this.#copies.size}.db`);
    try {
      await snapshotDatabase(path, copy, this.#job);
      if (OWN_STORES.includes(name)) checkIntegrity(copy);
    } catch (cause) {
      await rm(copy, { force: true });
      if (!existsSync(path)) return undefined;
      if (!isDamage(cause)) throw cause;
      if (OWN_STORES.includes(name)) {
        throw new HostError(`${path} is damaged (${messageOf(cause)}). Restore the app from an earlier backup.`);
      }
      // Anyone who may upload can put such a file there, which must not stop backups.
      this.#job.progress.warn(
        `${name} begins like a SQLite database, but is none or is damaged. It is copied as it is.`,
      );
      await copyFile(path, copy);
    }
    this.#copies.set(name, copy);
    return copy;
  }
}

function checkIntegrity(file: string): void {
  const database = openDatabase(file);
  try {
    const verdict = String(database.pragma('quick_check(1)', { simple: true }));
    if (verdict !== 'ok') throw Object.assign(new Error(verdict.replaceAll('\n', ' ')), { code: 'SQLITE_CORRUPT' });
  } finally {
    database.close();
  }
}
