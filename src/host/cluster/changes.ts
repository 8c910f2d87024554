// How a change reaches the other hosts: it is noted in the transaction that makes it, and they read the notes.
// So nothing is lost when its host dies after the commit, or when another is cut off for a while.
import { randomUUID } from 'node:crypto';
import type { Transaction } from 'kysely';
import { lockInTransaction } from '../../store/advisory-lock.ts';
import { isPostgres } from '../../store/dialect.ts';
import type { HostDb, HostTables } from '../data/schema.ts';

export type ChangeRow = HostTables['changes'];
export type Notice = Pick<ChangeRow, 'kind' | 'subject'> & Partial<Pick<ChangeRow, 'action'>>;

/** Of this process. */
export const HOST_ID: string = randomUUID();

/** Call it last in the transaction: it takes a lock that is held until the commit. An embedded app notes nothing. */
export async function announce(trx: Transaction<HostTables>, notices: Notice[]): Promise<void> {
  if (notices.length === 0 || !isPostgres(trx)) return;
  // With a sequence instead, a lower number could be committed after a reader has passed it.
  await lockInTransaction<HostTables>(trx, 'changes');
  const seq = (await latestSeq(trx)) + 1;
  for (const { kind, subject, action = null } of notices) {
    const news = { action, seq, origin: HOST_ID };
    await trx
      .insertInto('changes')
      .values({ kind, subject, ...news })
      .onConflict((conflict) => conflict.columns(['kind', 'subject']).doUpdateSet(news))
      .execute();
  }
}

export async function latestSeq(db: HostDb): Promise<number> {
  const { seq } = await db.selectFrom('changes').select(db.fn.max('seq').as('seq')).executeTakeFirstOrThrow();
  return Number(seq ?? 0);
}

export function changesAfter(db: HostDb, seq: number, limit: number): Promise<ChangeRow[]> {
  return db.selectFrom('changes').selectAll().where('seq', '>', seq).limit(limit).execute();
}

/** Oldest first. */
export function componentChanges(db: HostDb): Promise<ChangeRow[]> {
  return db.selectFrom('changes').selectAll().where('kind', 'in', ['component', 'restart']).orderBy('seq').execute();
}
