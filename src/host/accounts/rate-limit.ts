// Counts attempts in the store, so that the limit holds across hosts and restarts.
import { isIPv6 } from 'node:net';
import { sql } from 'kysely';
import { HttpError } from '../../http/http-error.ts';
import type { HostDb } from '../data/schema.ts';
import { refuseIfFull } from './expiring-rows.ts';
import { MAX_ATTEMPTS } from './limits.ts';
import { hashOf } from './secrets.ts';

const WINDOW_MS = 60_000;

/** Counts an attempt under each key, or throws a 429 if one of them has had `limit` within a minute. */
export async function countAttempt(db: HostDb, keys: string[], limit: number = MAX_ATTEMPTS): Promise<void> {
  // Sorted, and written by one statement, so that two hosts lock the rows in one order.
  const hashes = keys.map(hashOf).sort();
  const now = Date.now();
  const isOver = sql`attempts.expires_at <= ${now}`;
  await db.transaction().execute(async (trx) => {
    await refuseIfFull(trx, 'attempts');
    const rows = await trx
      .insertInto('attempts')
      .values(hashes.map((hash) => ({ hash, count: 1, expires_at: now + WINDOW_MS })))
      .onConflict((conflict) =>
        conflict.column('hash').doUpdateSet({
          count: sql`case when ${isOver} then 1 else attempts.count + 1 end`,
          expires_at: sql`case when ${isOver} then excluded.expires_at else attempts.expires_at end`,
        }),
      )
      .returning(['count', 'expires_at'])
      .execute();
    const ends = rows.filter(({ count }) => count > limit).map(({ expires_at }) => Number(expires_at));
    // Throwing rolls back, so a refused attempt writes nothing and counts against no other key.
    if (ends.length === 0) return;
    const message = `The limit is ${limit} attempts in a minute. Wait a minute, or have the app's owner raise BLOCKYARD_SIGN_IN_ATTEMPTS.`;
    throw new HttpError(429, message, 'too_many_attempts', { retryAfter: Math.ceil((Math.max(...ends) - now) / 1000) });
  });
}

/** Counts the attempt before it is made, which leaves no gap for parallel ones, and takes it back if it succeeds. */
export async function limitFailures<Result>(
  db: HostDb,
  keys: string[],
  attempt: () => Promise<Result>,
): Promise<Result> {
  await countAttempt(db, keys);
  const result = await attempt();
  for (const hash of keys.map(hashOf)) {
    await db
      .updateTable('attempts')
      .set((row) => ({ count: row('count', '-', 1) }))
      .where('hash', '=', hash)
      .where('count', '>', 0)
      .execute();
  }
  return result;
}

/** One IPv6 customer has a whole /64 to choose addresses from. */
export function networkOf(address: string): string {
  // Some proxies add the client's port, which is new with each connection.
  const plain = address.replace(/^(?:\[(.+)\]|([\d.]+))(?::\d+)?$/, '$1$2').replace(/^::ffff:(?=\d+\.)/i, '');
  if (!isIPv6(plain)) return plain;
  const [head = [], tail = []] = plain.split('::').map((part) => part.split(':').filter(Boolean));
  const groups = [...head, ...Array<string>(8 - head.length - tail.length).fill('0'), ...tail];
  return groups
    .slice(0, 4)
    .map((group) => Number.parseInt(group, 16).toString(16))
    .join(':');
}
