// The tables whose rows last only for a while.

import { HttpError } from '../../http/http-error.ts';
import { lockRows } from '../../store/dialect.ts';
import type { HostDb } from '../data/schema.ts';

const MAX_ROWS = { links: 10_000, challenges: 20_000, attempts: 100_000 } as const;
const KEYS = { logins: 'id', links: 'hash', challenges: 'challenge', attempts: 'hash' } as const;

/** Passes over the rows that another host is working on, since waiting for them could deadlock. */
export async function sweepExpired(db: HostDb): Promise<void> {
  for (const table of Object.keys(KEYS) as (keyof typeof KEYS)[]) {
    const expired = db.selectFrom(table).select(KEYS[table]).where('expires_at', '<=', Date.now());
    await db
      .deleteFrom(table)
      .where(KEYS[table], 'in', lockRows(db, expired, { skipLocked: true }))
      .execute();
  }
}

export async function refuseIfFull(db: HostDb, table: keyof typeof MAX_ROWS): Promise<void> {
  const { rows } = await db.selectFrom(table).select(db.fn.countAll().as('rows')).executeTakeFirstOrThrow();
  if (Number(rows) < MAX_ROWS[table]) return;
  const message = `The host keeps at most ${MAX_ROWS[table]} open ${table}. Try again when some have expired.`;
  throw new HttpError(503, message, 'busy', { retryAfter: 60 });
}
