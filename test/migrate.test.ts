import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { cpSync, mkdirSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import pg from 'pg';
import { afterAll, beforeAll, beforeEach, expect, onTestFinished, test, vi } from 'vitest';
import { DataFolder } from '../src/host/data/data-folder.ts';
import { openHostData } from '../src/host/data/host-data.ts';
import { hostMigrations } from '../src/host/data/schema.ts';
import { BILLING_DID } from '../src/protocol/billing.ts';
import { migrate as migrateSchema } from '../src/store/migrate.ts';
import { openPostgres } from '../src/store/postgres.ts';
import { CLUSTER_NEEDS, type Cluster, type ClusterApp, hasCluster, startCluster } from './support/cluster.ts';
import { embeddedFolder, treeOf } from './support/data-folders.ts';
import { busComponent, NOTE_IDS, shopApp } from './support/events.ts';
import { tempFolder } from './support/folders.ts';
import { BIN, blockyard, startHost } from './support/host.ts';
import { need } from './support/needs.ts';
import { GALLERY, stockGallery } from './support/stocked-gallery.ts';

vi.setConfig({ testTimeout: 240_000 });

let cluster: Cluster;
beforeAll(async () => {
  if (hasCluster) cluster = await startCluster();
});
beforeEach((context) => need(context, hasCluster, CLUSTER_NEEDS));
afterAll(() => cluster?.close());

async function targetFor(appDir: string) {
  const target = await cluster.createApp(appDir);
  onTestFinished(target.killHosts);
  return target;
}

function migrate(data: string, { env }: Pick<ClusterApp, 'env'>, more = {}) {
  return blockyard(['migrate', '--data', data], { env: { ...env, ...more } });
}

async function connect({ env }: ClusterApp) {
  const client = new pg.Client(env.BLOCKYARD_DATABASE_URL);
  await client.connect();
  onTestFinished(() => client.end());
  return client;
}

const refusal = (text: string) => ({ code: 1, stderr: expect.stringContaining(text) });
const success = (text: string) => ({ code: 0, stdout: expect.stringContaining(text) });

test('the gallery survives a move, which leaves its folder untouched', async () => {
  const target = await targetFor(GALLERY);
  const host = await startHost(GALLERY, { data: tempFolder() });
  const expectSameGallery = await stockGallery(host);
  expect(await migrate(host.data, target)).toMatchObject(refusal(`process ${host.pid}`));
  // After a kill, the latest commits are only in the stores' logs.
  await host.stop('SIGKILL');
  const before = treeOf(host.data);
  expect(before).toHaveProperty(['/host.db-wal']);

  const moved = await migrate(host.data, target);
  expect(moved).toMatchObject(success(`cp -a ${host.data}/app/. `));
  expect(moved.stdout).toMatch(/^ *users +3$/m);
  expect(moved.stdout).toContain('--shared-data');
  expect(treeOf(host.data)).toEqual(before);

  cpSync(join(host.data, 'app'), target.shared, { recursive: true });
  await expectSameGallery(await target.startHost());
});

test('a killed move keeps hosts out, and the next brings each waiting event and dead letter once', async () => {
  const failing = `EventBus.subscribe(({ id }) => { if (id === 'bad' && !process.env.MENDED) throw new Error('no'); note(id); });`;
  const app = shopApp({ mail: { code: busComponent(failing) }, audit: { code: busComponent(NOTE_IDS) } });
  const host = await app.start({ env: { BLOCKYARD_EVENT_ATTEMPTS: '1' } });
  await host.place('bad', 'done');
  await app.until('audit', ['bad', 'done']);
  await app.until('mail', ['done']);
  await host.ok('component', 'stop', 'mail');
  await host.place('waiting');
  await app.until('audit', ['bad', 'done', 'waiting']);
  await host.stop();
  const data = await openHostData(new DataFolder(host.data));
  const unpublished = { id: 'unpublished', type: 'blocklet.user.removed', source: data.keys.app.did, data: {} };
  const outbox = data.db.withTables<{ account_outbox: { event: string } }>().insertInto('account_outbox');
  await outbox.values({ event: JSON.stringify(unpublished) }).execute();
  await data.close();

  // A trigger holds the move at its very last write, after the events are in NATS.
  const target = await targetFor(app.dir);
  const [database, TMPDIR] = [await connect(target), tempFolder()];
  const db = await openPostgres(target.env.BLOCKYARD_DATABASE_URL);
  await migrateSchema(db, 'host', hostMigrations).finally(() => db.destroy());
  await database.query(`
    create function hold() returns trigger language plpgsql as $$ begin perform pg_advisory_xact_lock(1); return new; end $$;
    create trigger hold before insert on facts for each row when (new.name = 'migrated_from') execute function hold();
    select pg_advisory_lock(1)`);
  const env = { ...process.env, ...target.env, TMPDIR };
  const first = spawn(process.execPath, [BIN, 'migrate', '--data', host.data], { env, stdio: 'ignore' });
  onTestFinished(() => void first.kill('SIGKILL'));
  const waiting = async () => (await database.query('select from pg_locks where not granted')).rowCount;
  await expect.poll(waiting, { timeout: 60_000 }).toBe(1);
  first.kill('SIGKILL');
  await once(first, 'close');
  await database.query('select pg_advisory_unlock(1)');

  await expect(target.startHost()).rejects.toThrow('its move was cut short');
  expect(await migrate((await embeddedFolder()).root, target)).toMatchObject(refusal('is half moved'));
  expect(await migrate(host.data, target, { TMPDIR })).toMatchObject(success('Moved'));
  expect(readdirSync(TMPDIR)).toEqual([]);

  const moved = await target.startHost({ env: { MENDED: '1' } });
  await app.until('mail', ['done', 'waiting', 'unpublished']);
  expect(await moved.cli('events', 'replay', 'mail')).toMatchObject({ code: 0 });
  await app.until('mail', ['done', 'waiting', 'unpublished', 'bad']);
  await app.until('audit', ['bad', 'done', 'waiting', 'unpublished']);

  // The app is live now, and a move into another database must not take its streams.
  expect(await migrate(host.data, await targetFor(app.dir))).toMatchObject(refusal('already used this NATS'));
});

test('a move is made once, and never into a database that holds something else', async () => {
  const [folder, other, target] = [await embeddedFolder(), await embeddedFolder(), await targetFor('')];
  expect(await blockyard(['migrate', '--data', folder.root])).toMatchObject(refusal('BLOCKYARD_DATABASE_URL'));
  expect(await migrate(tempFolder(), target)).toMatchObject(refusal('holds no app'));
  // None of these may put a new app in the way of the one that is to move.
  const elsewhere = ['--app', GALLERY, '--data', tempFolder()];
  for (const words of [['list'], ['get', 'library', 'WELCOME_CREDITS']]) {
    expect(await blockyard(['config', ...words, ...elsewhere], target)).toMatchObject(refusal('holds no app'));
  }
  expect(await blockyard(['backup', tempFolder(), '--data', folder.root], target)).toMatchObject(refusal('unset'));
  mkdirSync(folder.appData, { recursive: true });
  expect(await migrate(folder.root, target)).toMatchObject(success('cp -a'));
  const database = await connect(target);
  const keys = async () => (await database.query('select * from keys order by name')).rows;
  const before = await keys();

  const again = await migrate(folder.root, target);
  expect(again).toMatchObject(success('Nothing was copied'));
  // Hosts may have changed the shared files since.
  expect(again.stdout).not.toContain('cp -a');
  expect(await migrate(other.root, target)).toMatchObject(refusal('holds another app'));
  const secret = { BLOCKYARD_SECRET: 'the secret of another app' };
  expect(await migrate(other.root, target, secret)).toMatchObject(refusal('another BLOCKYARD_SECRET'));
  const data = await openHostData(folder);
  await data.settings.set('z1', 'LATER', 'yes').finally(data.close);
  expect(await migrate(folder.root, target)).toMatchObject(refusal('has changed since'));
  expect(await keys()).toEqual(before);

  const foreign = await targetFor('');
  await (await connect(foreign)).query('create table users (id integer)');
  expect(await migrate(other.root, foreign)).toMatchObject(refusal("another program's tables"));
});

test('an app whose ledger is lost is not moved without it', async () => {
  const folder = await embeddedFolder({ [`${BILLING_DID}/has-ledger`]: '' });
  const target = await targetFor(GALLERY);
  expect(await migrate(folder.root, target)).toMatchObject(refusal('billing.db is missing or empty'));
});

test('a move and a start that a frozen NATS holds up end with the cause', async () => {
  const [folder, target, other] = [await embeddedFolder(), await targetFor(''), await targetFor(GALLERY)];
  cluster.nats.pause();
  onTestFinished(cluster.nats.resume);
  await Promise.all([
    expect(migrate(folder.root, target)).resolves.toMatchObject(refusal('Cannot connect to NATS')),
    expect(other.startHost()).rejects.toThrow(/exited with 1:\n.*Cannot connect to NATS/),
  ]);
});
