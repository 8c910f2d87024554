// The database that an app moves into. From the start of a move until its commit, a fact in it keeps hosts out.
import { sql } from 'kysely';
import { upgradeStore } from '../../billing/data/open-store.ts';
import type { BillingDb } from '../../billing/data/tables.ts';
import { explainPrivileges } from '../../host/data/host-store.ts';
import { hasKeys, KEYS_LOCK, readKeys } from '../../host/data/keys.ts';
import { type HostDb, type HostTables, hostMigrations } from '../../host/data/schema.ts';
import { HostError } from '../../host/host-error.ts';
import type { Cipher } from '../../identity/cipher.ts';
import { lockInTransaction } from '../../store/advisory-lock.ts';
import { migrate } from '../../store/migrate.ts';
import type { Source } from './source.ts';

const CURE = 'Nothing was changed. Name an empty database in BLOCKYARD_DATABASE_URL.';

/** Whether an earlier run has finished this very move. Refuses a database that holds anything else. */
export async function hasArrived(db: HostDb, seal: Cipher, source: Source): Promise<boolean> {
  const { rows } = await sql<{ found: boolean }>`
    select (to_regclass('schema_versions'), to_regclass('keys'), to_regclass('facts')) is not null as found`.execute(
    db,
  );
  if (!rows[0]?.found) return false;
  const own = source.host.keys.app.did;
  if (!(await hasKeys(db).catch(explainPrivileges))) {
    const moving = (await factOf(db, 'migrating_app')) ?? own;
    if (moving !== own) throw new HostError(`Another app, ${moving}, is half moved into the database. ${CURE}`);
    return false;
  }
  const { app } = await readKeys(db, seal, `The database holds an app that has another BLOCKYARD_SECRET. ${CURE}`);
  if (app.did !== own) throw new HostError(`The database holds another app, ${app.did}. ${CURE}`);
  if ((await factOf(db, 'migrated_from')) === source.fingerprint) return true;
  throw new HostError(
    `This app was moved into the database before, and its data folder has changed since. The two cannot be merged. ${CURE}`,
  );
}

/** Makes the tables, and marks the database as half-migrated. */
export async function claim(db: HostDb, app: string): Promise<void> {
  await migrate(db, 'host', hostMigrations).catch(explainPrivileges);
  await upgradeStore(db as unknown as BillingDb).catch(explainPrivileges);
  await db.transaction().execute(async (trx) => {
    await holdEmpty(trx);
    if (!(await factOf(trx, 'migrating_app')))
      await trx.insertInto('facts').values({ name: 'migrating_app', value: app }).execute();
  });
}

/** All that `fill` writes is committed together with the end of the mark, or not at all. */
export function fillClaimed<Result>(
  db: HostDb,
  source: Source,
  fill: (trx: HostDb) => Promise<Result>,
): Promise<Result> {
  return db.transaction().execute(async (trx) => {
    await holdEmpty(trx);
    await trx.deleteFrom('facts').where('name', '=', 'migrating_app').execute();
    const result = await fill(trx);
    await trx.insertInto('facts').values({ name: 'migrated_from', value: source.fingerprint }).execute();
    return result;
  });
}

async function holdEmpty(trx: HostDb): Promise<void> {
  await lockInTransaction<HostTables>(trx, KEYS_LOCK);
  if (await hasKeys(trx)) throw new HostError(`Another process has just put an app into the database. ${CURE}`);
}

async function factOf(db: HostDb, name: HostTables['facts']['name']): Promise<string | undefined> {
  return (await db.selectFrom('facts').select('value').where('name', '=', name).executeTakeFirst())?.value;
}
