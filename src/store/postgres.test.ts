import { sql } from 'kysely';
import { describe, expect, test, vi } from 'vitest';
import { POSTGRES_PASSWORD } from '../../test/support/postgres.ts';
import { newStore, openStore, usePostgres } from '../../test/support/stores.ts';
import { tryLockInTransaction, withLock } from './advisory-lock.ts';
import { migrate } from './migrate.ts';
import { openPostgres } from './postgres.ts';
import { isStoreUnavailable } from './unavailable.ts';

const postgres = usePostgres();

const outcomeOf = (promise) =>
  promise.then(
    () => 'done',
    (error) => (isStoreUnavailable(error) ? 'unavailable' : error),
  );
const ping = (db) => outcomeOf(sql`select 1`.execute(db));

async function openTwo(options?) {
  const url = await newStore();
  return [await openStore(url, options), await openStore(url)];
}

/** Holds what `take` takes until the function that this gives is called. */
function hold(take) {
  return new Promise((taken, reject) => {
    const held = take(() => new Promise((release) => taken(() => release() ?? held)));
    held.catch(reject);
  });
}

describe('migrate', () => import('./migrate.test.ts'));
describe('the outbox', () => import('./outbox.test.ts'));
describe('text', () => import('./text-search.test.ts'));

describe('opening', () => {
  test("reads numbers exactly, and overrides a server's unsafe defaults", async () => {
    const url = await newStore();
    const admin = await openStore(url);
    const database = sql.id(new URL(url).pathname.slice(1));
    await sql`alter database ${database} set synchronous_commit = off`.execute(admin);
    await sql`alter database ${database} set default_transaction_isolation = serializable`.execute(admin);
    const { rows } = await sql`select 9007199254740991::bigint as a, 1e30::numeric as b, ${'a\0\ud800'}::text as c,
      current_setting('synchronous_commit') as d, current_setting('transaction_isolation') as e`.execute(
      await openStore(url),
    );
    expect(rows).toEqual([{ a: 2 ** 53 - 1, b: String(10n ** 30n), c: 'a\ufffd\ufffd', d: 'on', e: 'read committed' }]);
  });

  test('names the cause and the cure of a refusal, and never the password', async () => {
    const url = await newStore();
    const refusalOf = (given) => openPostgres(given).then(expect.unreachable, (error) => error);
    const latin = await postgres().createDatabase("encoding 'LATIN1' template template0 locale 'C'");
    const cases = [
      [url.replace(POSTGRES_PASSWORD, `${POSTGRES_PASSWORD}x`), /refused the password of "blockyard". Correct it/],
      [url.replace(`:${POSTGRES_PASSWORD}`, ''), /refused the password/],
      [`${url}x`, /has no database "app_\d+x".*createdb/],
      [`${url}?sslmode=verify-full`, /does not support SSL.*sslmode/],
      [latin, /encoding LATIN1.*--encoding UTF8/],
      ...['/', '?', '#'].map((odd) => [url.replace(':pg', `:12${odd}pg`), /not a valid URL. Percent-encode/]),
    ];
    for (const [given, message] of cases) {
      const error = await refusalOf(given);
      expect(error).toMatchObject({ name: 'StoreError', message: expect.stringMatching(message) });
      expect([isStoreUnavailable(error), error.stack.includes(POSTGRES_PASSWORD)]).toEqual([false, false]);
    }
    await postgres().stop();
    const error = await refusalOf(url);
    expect([isStoreUnavailable(error), error.message]).toEqual([true, expect.stringMatching(/ECONNREFUSED.*Start it/)]);
  });

  test('runs each step once when processes migrate together, under any names', async () => {
    const url = await newStore();
    const step = vi.fn((db) => sql`select pg_sleep(0.1)`.execute(db));
    const dbs = await Promise.all([1, 2, 3, 4].map(() => openStore(url)));
    await Promise.all(dbs.map((db, n) => migrate(db, `schema ${n % 2}`, [step])));
    expect(step).toHaveBeenCalledTimes(2);
  });
});

describe('an outage', () => {
  test.each(['stop', 'kill', 'pause'])('by %s fails all that waits, is reported once, and passes', async (cut) => {
    const onOutage = vi.fn();
    const db = await openStore(undefined, { onOutage, maxConnections: 2 });
    const finish = await hold((wait) => outcomeOf(db.transaction().execute(wait)));
    const waiting = [1, 2, 3].map(() => outcomeOf(sql`select pg_sleep(50)`.execute(db)));
    await postgres()[cut]();
    expect(await Promise.all(waiting)).toEqual(Array(3).fill('unavailable'));
    await expect.poll(() => onOutage.mock.calls).toEqual([[expect.any(Error)]]);
    // Before any timer or socket could have answered.
    expect(await Promise.race([ping(db), new Promise(setImmediate)])).toBe('unavailable');

    postgres().resume();
    await postgres().start();
    await expect.poll(() => ping(db)).toBe('done');
    expect(await finish()).toBe('unavailable');
    expect(await Promise.all([ping(db), ping(db), ping(db)])).toEqual(Array(3).fill('done'));
    expect(onOutage.mock.calls).toEqual([[expect.any(Error)], [undefined]]);
  });

  test('is not what a slow or a faulty query is', async () => {
    const onOutage = vi.fn();
    const [hasty, db] = await openTwo({ queryTimeoutMs: 1000, onOutage });
    const slow = (each) => outcomeOf(sql`select pg_sleep(3)`.execute(each));
    expect(await Promise.all([slow(db), slow(hasty)])).toEqual(['done', 'unavailable']);
    expect(await outcomeOf(sql`select nothing`.execute(db))).toMatchObject({ code: '42703' });
    await expect.poll(() => ping(hasty)).toBe('done');
    expect(onOutage).not.toHaveBeenCalled();
  });

  test('refuses queries beyond the queue', async () => {
    const db = await openStore(undefined, { maxConnections: 1, maxWaiting: 2 });
    const finish = await hold((wait) => db.transaction().execute(wait));
    const queued = [ping(db), ping(db)];
    await expect(sql`select 1`.execute(db)).rejects.toThrow('too many queries are waiting');
    await finish();
    expect(await Promise.all(queued)).toEqual(['done', 'done']);
  });
});

describe('a lock', () => {
  const isFree = (db, name = 'a') => db.transaction().execute((trx) => tryLockInTransaction(trx, name));

  test('has one holder, and a wait for it can be given up', async () => {
    const [here, there] = await openTwo();
    const release = await hold((wait) => withLock(here, 'a', wait));
    expect([await isFree(there), await isFree(there, 'b')]).toEqual([false, true]);

    const stop = new AbortController();
    const onWait = () => stop.abort(new Error('stopped'));
    await expect(withLock(there, 'a', expect.unreachable, { signal: stop.signal, onWait })).rejects.toThrow('stopped');
    expect(await withLock(there, 'a', async () => 'next', { onWait: release })).toBe('next');
    await expect(withLock(there, 'a', async () => JSON.parse('{'))).rejects.toThrow(SyntaxError);
    expect(await isFree(here)).toBe(true);
  });

  test('tells its holder when it is lost, and lets no more of its writes through', async () => {
    const db = await openStore();
    await withLock(db, 'a', async (held, lost) => {
      await postgres().stop();
      await postgres().start();
      await expect.poll(() => lost.aborted).toBe(true);
      await expect.poll(() => ping(db)).toBe('done');
      expect(await ping(held)).toBe('unavailable');
    });
  });

  test('leaves connections for queries, however many are taken', async () => {
    const db = await openStore();
    const work = () => sql`select pg_sleep(0.05)`.execute(db);
    const locks = Array.from({ length: 12 }, (_, n) => outcomeOf(withLock(db, `lock ${n}`, work)));
    expect(await Promise.all(locks)).toEqual(Array(12).fill('done'));
  });

  test("is taken from a frozen process's transaction", async () => {
    const [frozen, other] = await openTwo({ idleTransactionMs: 1000 });
    const work = (wait) => async (trx) => (await tryLockInTransaction(trx, 'a')) && wait();
    const thaw = await hold((wait) => outcomeOf(frozen.transaction().execute(work(wait))));
    await expect.poll(() => isFree(other)).toBe(true);
    expect(await thaw()).toBe('unavailable');
  });
});
