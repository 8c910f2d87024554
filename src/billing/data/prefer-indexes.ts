import { sql } from 'kysely';
import { isPostgres } from '../../store/dialect.ts';
import type { BillingDb } from './tables.ts';

/**
 * For a transaction that finds all its rows by key. When a table has outgrown its statistics, PostgreSQL would read
 * the whole of it for each batch. And only a plain index scan clears settled events out of the queue's index.
 */
export async function preferIndexes(trx: BillingDb): Promise<void> {
  if (!isPostgres(trx)) return;
  // A plan that needs a scan after all looks so costly that it would be compiled.
  await sql`select set_config(name, 'off', true) from unnest(array['enable_seqscan', 'enable_bitmapscan', 'jit']) as name`.execute(
    trx,
  );
}
