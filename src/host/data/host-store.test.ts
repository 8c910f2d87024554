import { sql } from 'kysely';
import { expect, onTestFinished, test, vi } from 'vitest';
import { tempFolder } from '../../../test/support/folders.ts';
import { newStore, openStore, usePostgres } from '../../../test/support/stores.ts';
import { lockInTransaction } from '../../store/advisory-lock.ts';
import { OutageWatch } from '../../store/outage-watch.ts';
import { DataFolder } from './data-folder.ts';
import { openSharedStore } from './host-store.ts';

usePostgres();

test('an upgrade of the tables may take longer than a query may', async () => {
  const databaseUrl = await newStore();
  const other = await openStore(databaseUrl);
  // A probe that is under way when the clock jumps would take the server for gone.
  const probes = vi.spyOn(OutageWatch.prototype, 'suspect').mockReturnValue();
  vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout'] });
  onTestFinished(() => {
    vi.useRealTimers();
    probes.mockRestore();
  });

  const { opening } = await other.transaction().execute(async (trx) => {
    await lockInTransaction(trx, 'migrations');
    const cluster = { databaseUrl, natsUrls: [], secret: 'the secret of a test' };
    const opening = openSharedStore(new DataFolder(tempFolder()), cluster);
    const waiting = sql`select pid from pg_locks where not granted`;
    while ((await waiting.execute(trx)).rows.length === 0) await sql`select pg_sleep(0.02)`.execute(trx);
    vi.advanceTimersByTime(60 * 60_000);
    return { opening };
  });
  const { db } = await opening;
  onTestFinished(() => db.destroy());
  expect(await db.selectFrom('keys').selectAll().execute()).toHaveLength(5);
});
