// Locks by name between the processes that share a PostgreSQL database. The server frees one when its holder dies.
// A SQLite store has one process, so there each is granted at once.
import { createHash } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { type Kysely, type RawBuilder, sql } from 'kysely';
import { isPostgres } from './dialect.ts';

const RETRY_MS = 200;
const CHECK_MS = 1000;
/** Each takes up a connection, and the rest of the pool must stay free for queries. */
const MAX_HELD = 4;

const heldCounts = new WeakMap<object, { count: number }>();

export interface LockOptions {
  /** Ends the wait, not the work. */
  signal?: AbortSignal;
  /** Called once, if another process has the lock. */
  onWait?(): void;
}

/**
 * @param held The connection that has the lock: a write through it cannot succeed once the lock is lost.
 * @param lost Aborts, with the cause, if that connection ends while the work runs.
 */
type LockedWork<Tables, Result> = (held: Kysely<Tables>, lost: AbortSignal) => Promise<Result>;

/** Runs `work` while no other process runs any under this name. Waiting takes up no connection. */
export async function withLock<Tables, Result>(
  db: Kysely<Tables>,
  name: string,
  work: LockedWork<Tables, Result>,
  { signal, onWait }: LockOptions = {},
): Promise<Result> {
  if (!isPostgres(db)) return work(db, new AbortController().signal);
  const locks = heldCounts.get(db) ?? { count: 0 };
  heldCounts.set(db, locks);
  const attempt = async (held: Kysely<Tables>): Promise<{ result: Result } | undefined> => {
    if (!(await ask(held, sql`pg_try_advisory_lock(${keyOf(name)})`))) return undefined;
    return { result: await whileHeld(held, name, work) };
  };

  for (let hasWaited = false; ; await sleep(RETRY_MS)) {
    signal?.throwIfAborted();
    if (locks.count === MAX_HELD) continue;
    locks.count++;
    const done = await db
      .connection()
      .execute(attempt)
      .finally(() => locks.count--);
    if (done) return done.result;
    if (!hasWaited) onWait?.();
    hasWaited = true;
  }
}

/** Takes the lock until the transaction ends, or gives false if another has it. */
export async function tryLockInTransaction<Tables>(trx: Kysely<Tables>, name: string): Promise<boolean> {
  return !isPostgres(trx) || ask(trx, sql`pg_try_advisory_xact_lock(${keyOf(name)})`);
}

/** Waits for the lock, and holds it until the transaction ends. */
export async function lockInTransaction<Tables>(trx: Kysely<Tables>, name: string): Promise<void> {
  if (isPostgres(trx)) await sql`select pg_advisory_xact_lock(${keyOf(name)})`.execute(trx);
}

async function whileHeld<Tables, Result>(held: Kysely<Tables>, name: string, work: LockedWork<Tables, Result>) {
  const loss = new AbortController();
  let checking: Promise<unknown> | undefined;
  const timer = setInterval(() => {
    checking ??= ask(held, sql`true`).then(
      () => (checking = undefined),
      (error: unknown) => loss.abort(error),
    );
  }, CHECK_MS);
  try {
    return await work(held, loss.signal);
  } finally {
    clearInterval(timer);
    // This fails only with the connection, whose end frees the lock as well.
    await ask(held, sql`pg_advisory_unlock(${keyOf(name)})`).catch(() => undefined);
  }
}

async function ask<Tables>(db: Kysely<Tables>, question: RawBuilder<unknown>): Promise<boolean> {
  const { rows } = await sql<{ answer: boolean }>`select ${question} as answer`.execute(db);
  return rows[0]?.answer === true;
}

function keyOf(name: string): string {
  return String(createHash('sha256').update(`blockyard:${name}`).digest().readBigInt64BE());
}
