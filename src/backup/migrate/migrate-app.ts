import { existsSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { type CopiedBilling, copyBilling } from '../../billing/data/copy-store.ts';
import type { BillingDb } from '../../billing/data/tables.ts';
import type { ClusterConfig } from '../../host/cluster/config.ts';
import type { DataFolder } from '../../host/data/data-folder.ts';
import { DataFolderInUseError } from '../../host/data/host-data.ts';
import { reseal, SEALED_TABLES, sealWith } from '../../host/data/keys.ts';
import type { HostDb, HostTables } from '../../host/data/schema.ts';
import { type MovedEvents, moveEvents } from '../../host/events/nats/move-events.ts';
import { HostError, messageOf } from '../../host/host-error.ts';
import { withLock } from '../../store/advisory-lock.ts';
import { copyTables, countRows, type Row } from '../../store/copy-tables.ts';
import { tryLock } from '../../store/file-lock.ts';
import { openPostgres } from '../../store/postgres.ts';
import { requireEmbeddedApp } from '../contents.ts';
import type { Job } from '../progress.ts';
import { withScratch } from '../scratch.ts';
import { openSource, type Source } from './source.ts';
import { claim, fillClaimed, hasArrived } from './target.ts';

/** The schema's migration has put its one row there. */
const PREFILLED = ['account_lock'];

export interface MigrateOptions extends Job {
  folder: DataFolder;
  cluster: ClusterConfig;
}

export interface Migrated {
  /** The number of rows in each of the host's tables. */
  rows: Record<string, number>;
  billing: CopiedBilling | undefined;
  events: MovedEvents;
}

/** Moves a stopped embedded app into PostgreSQL and NATS. Undefined if an earlier run has done so. */
export async function migrateApp(options: MigrateOptions): Promise<Migrated | undefined> {
  const { folder } = options;
  if (existsSync(folder.clusterMark)) {
    throw new HostError(
      `${folder.root} belongs to an app that is in PostgreSQL already. Start it with: blockyard start. To move what the folder held before that, delete ${folder.clusterMark}.`,
    );
  }
  requireEmbeddedApp(folder);
  const lock = tryLock(folder.lock);
  if (!lock) throw new DataFolderInUseError(folder);
  try {
    return await withScratch(tmpdir(), async (scratch) => {
      const source = await openSource(folder, scratch, options);
      return moveInto(source, options).finally(source.close);
    });
  } finally {
    lock.release();
  }
}

async function moveInto(source: Source, options: MigrateOptions): Promise<Migrated | undefined> {
  const { cluster, progress, signal } = options;
  const appId = source.host.keys.app.did;
  progress.begin('Checking PostgreSQL and NATS', 0, 'rows');
  const db = await openPostgres<HostTables>(cluster.databaseUrl);
  const move = async (held: HostDb): Promise<Migrated | undefined> => {
    if (await hasArrived(held, sealWith(cluster.secret), source)) return undefined;
    // Without events: a NATS that cannot be used shows before the long copy.
    await moveEvents({ natsUrls: cluster.natsUrls, appId });
    await claim(held, appId);
    return fillClaimed(held, source, (trx) => fill(trx, source, options)).catch(explainFailure);
  };
  const onWait = (): void => progress.begin('Waiting for another migration into this database', 0, 'rows');
  return withLock(db, 'migrate', move, { signal, onWait }).finally(() => db.destroy());
}

async function fill(trx: HostDb, source: Source, { cluster, progress, signal }: MigrateOptions): Promise<Migrated> {
  const { db, keys, seal } = source.host;
  const copying = { onRows: progress.advance, signal };
  const newSeal = sealWith(cluster.secret);
  const convert = (table: string, row: Row): Row =>
    SEALED_TABLES.some((name) => name === table) ? reseal(row as { sealed: string }, seal, newSeal) : row;
  progress.begin('Copying keys, settings and accounts', await countRows(db, PREFILLED), 'rows');
  const rows = await copyTables(db, trx, { ...copying, convert, except: PREFILLED });

  let billing: CopiedBilling | undefined;
  if (source.billing) {
    progress.begin('Copying and checking billing', await countRows(source.billing), 'rows');
    billing = await copyBilling(source.billing, trx as unknown as BillingDb, copying);
  }

  let reported = 0;
  const onProgress = (moved: number, total: number): void => {
    signal.throwIfAborted();
    if (reported === 0) progress.begin('Copying events', total, 'events');
    progress.advance(moved - reported);
    reported = moved;
  };
  const events = await moveEvents({ file: source.events, natsUrls: cluster.natsUrls, appId: keys.app.did, onProgress });
  signal.throwIfAborted();
  return { rows, billing, events };
}

function explainFailure(cause: unknown): never {
  throw new HostError(
    `${messageOf(cause)}\nThe data folder is as it was. Hosts refuse the database until "blockyard migrate" has run to its end.`,
    { cause },
  );
}
