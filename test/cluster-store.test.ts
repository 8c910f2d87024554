// Real hosts and commands on PostgreSQL: starting, being refused, installing, and living through its outages.
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import pg from 'pg';
import { afterAll, beforeAll, beforeEach, describe, expect, onTestFinished, test, vi } from 'vitest';
import { createOwner, PASSWORD, S, setupLink, signIn, tokenIn, Visitor } from './support/accounts.ts';
import { appOf, getJson, isAlive, statusAt } from './support/apps.ts';
import { CLUSTER_NEEDS, type Cluster, hasCluster, openDatabaseLine, startCluster } from './support/cluster.ts';
import { tempFolder, writeFiles } from './support/folders.ts';
import { blockyard, spawnHost, startHost } from './support/host.ts';
import { need } from './support/needs.ts';
import { POSTGRES_PASSWORD } from './support/postgres.ts';

vi.setConfig({ testTimeout: 180_000 });
const PATIENT = { timeout: 60_000, interval: 100 };

let cluster: Cluster;

beforeAll(async () => {
  if (hasCluster) cluster = await startCluster();
});
beforeEach((context) => need(context, hasCluster, CLUSTER_NEEDS));
afterAll(() => cluster?.close());

async function createApp(dir: string) {
  const app = await cluster.createApp(dir);
  onTestFinished(async () => {
    await app.killHosts();
    cluster.postgres.resume();
    await cluster.postgres.start();
  });
  const query = async (text: string) => {
    const client = new pg.Client({ connectionString: app.env.BLOCKYARD_DATABASE_URL });
    await client.connect();
    return (await client.query(text).finally(() => client.end())).rows;
  };
  return { ...app, query };
}

/** What a host prints before it exits with 1: one line, without a stack or a password. */
async function refusalOf(dir: string, env: Record<string, string>, data = tempFolder(), args: string[] = []) {
  const host = spawnHost(dir, { env, data, args: ['--stop-delay', '0', ...args] });
  await expect(host.announced).rejects.toThrow('exited with 1');
  expect(host.output()).toMatch(/^error: .+\n$/);
  expect(host.output()).not.toContain(POSTGRES_PASSWORD);
  return host.output();
}

describe('a start is refused', () => {
  test('with half a configuration, a wrong password, too few rights, or no server', async () => {
    const dir = appOf({ web: {} });
    const { env, query } = await createApp(dir);
    const wrongUrl = env.BLOCKYARD_DATABASE_URL.replace('@', 'x@');
    expect(await refusalOf(dir, { ...env, BLOCKYARD_SECRET: '' })).toContain('BLOCKYARD_SECRET must be set too');
    expect(await refusalOf(dir, { ...env, BLOCKYARD_DATABASE_URL: wrongUrl })).toMatch(/refused the password.*Correct/);
    await query(`create role guest login password '${POSTGRES_PASSWORD}'`);
    const guestUrl = env.BLOCKYARD_DATABASE_URL.replace('//blockyard', '//guest');
    expect(await refusalOf(dir, { ...env, BLOCKYARD_DATABASE_URL: guestUrl })).toContain('Make it the owner');
    await cluster.postgres.stop();
    expect(await refusalOf(dir, env)).toMatch(/PostgreSQL at 127.0.0.1:\d+ is unavailable.*Start it/);
  });

  test('with a wrong secret or a newer schema, and migrates nothing', async () => {
    const dir = appOf({ web: { environments: [{ name: 'COLOUR', description: 'A colour' }] } });
    const app = await createApp(dir);
    await blockyard(['config', 'set', 'web', 'COLOUR', 'red', '--app', dir], { env: app.env });
    await app.query("update schema_versions set version = 2 where name = 'host'");
    await app.query('drop table hosts, changes');
    const wrong = { ...app.env, BLOCKYARD_SECRET: 'the secret of some other app' };
    expect(await refusalOf(dir, wrong)).toMatch(/BLOCKYARD_SECRET does not open the app's keys.*Set the one/);
    expect(await app.query('select version from schema_versions')).toEqual([{ version: 2 }]);

    await app.query('update schema_versions set version = 999');
    expect(await refusalOf(dir, app.env)).toMatch(/format 999.*Upgrade Blockyard/);
  });

  test("on a folder that is not that of the database's app, and makes no table", async () => {
    const dir = appOf({ web: { environments: [{ name: 'COLOUR', description: 'A colour' }] } });
    const [app, other] = [await createApp(dir), await createApp(dir)];
    const [embedded, host] = await Promise.all([startHost(dir), app.startHost()]);
    await Promise.all([embedded.stop(), host.stop()]);
    const onShared = () => refusalOf(dir, other.env, tempFolder(), ['--shared-data', app.shared]);

    expect(await refusalOf(dir, other.env, embedded.data)).toContain('Move the app into it with: blockyard migrate');
    expect(await refusalOf(dir, {}, host.data)).toMatch(/keeps its data in PostgreSQL. Set BLOCKYARD_DATABASE_URL/);
    expect(await refusalOf(dir, other.env, host.data)).toMatch(/database is empty.*Correct.*with --data/);
    expect(await onShared()).toMatch(/database is empty.*Correct.*with --shared-data/);
    expect(await other.query("select tablename from pg_tables where schemaname = 'public'")).toEqual([]);

    await other.query('create table users (id integer)');
    expect(await refusalOf(dir, other.env)).toMatch(/another program's tables.*Name an empty one/);
    await other.query('drop table users');
    await blockyard(['config', 'set', 'web', 'COLOUR', 'red', '--app', dir, '--data', tempFolder()], {
      env: other.env,
    });
    expect(await onShared()).toMatch(/belongs to the app z\w+, but the database holds z\w+/);
    expect(await refusalOf(dir, other.env, embedded.data)).toMatch(/belongs to the app z\w+, but the database holds/);
  });
});

test('commands work through a host, beside one, and without any', async () => {
  const dir = appOf({ web: { environments: [{ name: 'TOKEN', description: 'A secret', secure: true }] } });
  const app = await createApp(dir);
  const data = join(tempFolder(), 'elsewhere');
  const run = (...words: string[]) => blockyard([...words, '--app', dir, '--data', data], { env: app.env });
  const token = ['config', 'get', 'web', 'TOKEN', '--reveal'];

  expect(await run('users', 'list')).toMatchObject({ code: 1, stderr: expect.stringContaining('holds no app') });
  expect(existsSync(data)).toBe(false);
  expect(await run('config', 'set', 'web', 'TOKEN', 'set before')).toMatchObject({ code: 0 });
  expect(JSON.stringify(await app.query('select * from settings'))).not.toContain('set before');
  const host = await app.startHost();
  expect((await getJson(`${host.url}/web/`)).env.TOKEN).toBe('set before');

  const { url: link } = JSON.parse((await run('users', 'invite', '--role', 'owner', '--json')).stdout);
  const person = { token: tokenIn(link), email: 'zoe@example.com', fullName: 'Zoë', password: PASSWORD };
  const owner = await new Visitor(host.url).enter('POST /api/account/join', person);
  const roleSeen = async () => (await (await owner.fetch('/web/')).json()).headers['x-user-role'];
  expect(await roleSeen()).toBe('owner');
  expect((await host.cli('users', 'list', 'ZOË')).stdout).toContain(person.email);
  await run('users', 'reset', person.email);
  await expect.poll(roleSeen).toBeUndefined();
  await run('config', 'set', 'web', 'TOKEN', 'set beside');
  await expect.poll(async () => (await host.cli(...token)).stdout, PATIENT).toBe('set beside\n');

  await host.stop();
  expect((await host.cli('users', 'list')).stdout).toContain(person.email);
  expect((await host.cli(...token)).stdout).toBe('set beside\n');
  expect((await blockyard(['users', 'list', '--data', host.data])).stderr).toContain('Set BLOCKYARD_DATABASE_URL');
});

describe('hooks and migrations', () => {
  /** Versions of one app whose scripts note their runs in one journal, and do not end while `hold` names them. */
  function scriptedApp() {
    const dir = tempFolder({ journal: '', hold: '' });
    const script = (name: string) => `
      const fs = require('node:fs');
      const name = ${name};
      fs.appendFileSync('${dir}/journal', name + ' ' + process.pid + '\\n');
      process.on('SIGTERM', () => {});
      const timer = setInterval(() => fs.readFileSync('${dir}/hold', 'utf8') === name || clearInterval(timer), 20);`;
    const runs = () => [...readFileSync(join(dir, 'journal'), 'utf8').matchAll(/(\S+) (\d+)/g)];
    return {
      at(version: string, hooks = ['preInstall', 'postInstall']) {
        const scripts = Object.fromEntries(hooks.map((hook) => [hook, `exec node hook.js ${hook}@${version}`]));
        const migrations = ['1.1.0', '2.0.0'].map((each) => [`web/migration/${each}.js`, script(`'${each}'`)]);
        const files = { 'web/hook.js': script('process.argv[2]'), ...Object.fromEntries(migrations) };
        return appOf({ web: { version, scripts } }, files);
      },
      hold: (name: string) => writeFiles(dir, { hold: name }),
      names: () => runs().map(([, name]) => name),
      pids: () => runs().map(([, , pid]) => Number(pid)),
    };
  }

  const INSTALL = ['preInstall@1.0.0', 'postInstall@1.0.0'];
  const UPGRADE = ['preInstall@2.0.0', 'postInstall@2.0.0', '1.1.0', '2.0.0'];
  const launch = (app, dir: string, env = {}) =>
    spawnHost(dir, {
      data: join(tempFolder(), 'data'),
      args: ['--shared-data', app.shared, '--stop-delay', '0'],
      env: { ...app.env, ...env },
    });
  const untilWaiting = (hosts, count = hosts.length) =>
    expect
      .poll(() => hosts.filter((host) => host.output().includes('waiting for another host')).length, PATIENT)
      .toBe(count);

  test('run once for hosts that start together, which agree on keys and on the setup link', async () => {
    const scripts = scriptedApp();
    const dir = scripts.at('1.0.0', ['preInstall', 'postInstall', 'preFlight']);
    const app = await createApp(dir);
    scripts.hold('preFlight@1.0.0');
    const hosts = [1, 2, 3].map(() => launch(app, dir));
    await untilWaiting(hosts, 2);
    await expect.poll(scripts.names, PATIENT).toEqual([...INSTALL, 'preFlight@1.0.0']);
    scripts.hold('');

    const urls = await Promise.all(hosts.map(({ announced }) => announced));
    expect(scripts.names()).toEqual([...INSTALL, ...Array(3).fill('preFlight@1.0.0')]);
    const keysAt = async (url: string) => {
      const { env } = await getJson(`${url}/web/`);
      expect(JSON.stringify(env)).not.toMatch(new RegExp(`${POSTGRES_PASSWORD}|${app.env.BLOCKYARD_SECRET}`));
      return [env.BLOCKLET_APP_ID, env.ABT_NODE_PK, env.BLOCKLET_APP_EK, env.BLOCKLET_SESSION_SECRET];
    };
    const keys = await Promise.all(urls.map(keysAt));
    expect(keys[0]).toEqual(Array(4).fill(expect.any(String)));
    expect(keys).toEqual(Array(3).fill(keys[0]));
    expect(new Set(hosts.map((host) => tokenIn(setupLink(host)))).size).toBe(1);
    expect((await createOwner({ ...hosts[0], url: urls[2] })).user.role).toBe('owner');
  });

  test('go on at another host when theirs is killed, and an older host takes no version back', async () => {
    const scripts = scriptedApp();
    const [older, newer] = [scripts.at('1.0.0'), scripts.at('2.0.0')];
    const app = await createApp(older);
    const old = await app.startHost();
    scripts.hold('2.0.0');
    const doomed = launch(app, newer);
    await expect.poll(scripts.names, PATIENT).toEqual([...INSTALL, ...UPGRADE]);
    const [heir, impatient] = [launch(app, newer), launch(app, newer)];
    await untilWaiting([heir, impatient]);
    expect(await impatient.stop()).toBe(0);
    await doomed.stop('SIGKILL');
    await expect.poll(scripts.names, PATIENT).toEqual([...INSTALL, ...UPGRADE, '2.0.0']);
    expect(scripts.pids().slice(-2).map(isAlive)).toEqual([false, true]);
    scripts.hold('');
    expect(await statusAt(`${await heir.announced}/web/`)).toBe(200);

    await old.stop();
    const again = await app.startHost({ name: old.name });
    expect(again.output()).toContain('its data is from version 2.0.0, which is newer than its code');
    expect(await statusAt(`${again.url}/web/`)).toBe(200);
    expect(await heir.cli('component', 'restart', 'web')).toMatchObject({ code: 0 });
    expect(scripts.names()).toEqual([...INSTALL, ...UPGRADE, '2.0.0']);
    expect(await app.query('select version, migrated_to from installations')).toEqual([
      { version: '2.0.0', migrated_to: '2.0.0' },
    ]);
  });

  test('have ended at a host that is cut off before another takes over', async () => {
    const scripts = scriptedApp();
    const dir = scripts.at('1.0.0');
    const app = await createApp(dir);
    const line = await openDatabaseLine(app);
    onTestFinished(line.close);
    scripts.hold(INSTALL[0]);
    const first = launch(app, dir, line.env);
    await expect.poll(scripts.names, PATIENT).toEqual([INSTALL[0]]);
    const second = launch(app, dir);
    await untilWaiting([second]);

    line.cut();
    await expect.poll(scripts.names, PATIENT).toEqual([INSTALL[0], INSTALL[0]]);
    expect(scripts.pids().map(isAlive)).toEqual([false, true]);
    scripts.hold('');
    await second.announced;
    line.mend();
    expect(await statusAt(`${await first.announced}/web/`)).toBe(200);
    expect(scripts.names()).toEqual([INSTALL[0], ...INSTALL]);
  });
});

test('hosts serve what they can while PostgreSQL is stopped, killed or frozen, and recover', async () => {
  const app = await createApp(appOf({ web: { environments: [{ name: 'COLOUR', description: 'A colour' }] } }));
  const [a, b] = await app.startHosts(2);
  const owner = await createOwner(a);
  const { did, email } = owner.user;
  const browsers = [owner, await signIn(b.url, email)];
  const didsSeen = () =>
    Promise.all(browsers.map(async (each) => (await (await each.fetch('/web/')).json()).headers?.['x-user-did']));
  const healths = () => Promise.all([a, b].map(async ({ url }) => (await getJson(`${url}${S}/health`)).status));
  const passSetting = async (from, to) => {
    const colour = crypto.randomUUID();
    await from.cli('config', 'set', 'web', 'COLOUR', colour);
    await expect.poll(async () => (await to.cli('config', 'get', 'web', 'COLOUR')).stdout, PATIENT).toContain(colour);
  };

  for (const cut of ['stop', 'kill', 'pause'] as const) {
    // A host forgets its logins as it catches up, and it has done that once it has a later change.
    await passSetting(a, b);
    await passSetting(b, a);
    expect(await didsSeen()).toEqual([did, did]);
    const before = await getJson(`${a.url}/web/`);
    await cluster.postgres[cut]();

    const replies = await Promise.all([
      new Visitor(a.url).api('POST /api/account/sign-in', { email, password: PASSWORD }),
      ...browsers.map((each) => each.api('GET /api/did/session')),
      owner.api('GET /api/admin/users'),
      owner.api('POST /api/account/sign-out'),
    ]);
    for (const { status, headers, body } of replies) {
      expect([status, body.code, headers.get('retry-after')], cut).toEqual([503, 'store_unavailable', '2']);
      expect(headers.getSetCookie()).toEqual([]);
    }
    await expect.poll(healths, PATIENT).toEqual(['degraded', 'degraded']);
    expect(await didsSeen()).toEqual([did, did]);
    expect(await a.cli('component', 'remove', 'web')).toMatchObject({
      code: 1,
      stderr: expect.stringMatching(/^error: PostgreSQL.*\n$/),
    });
    // A component that crashes meanwhile is started again.
    await statusAt(`${a.url}/web/exit`);
    await expect.poll(() => statusAt(`${a.url}/web/`), PATIENT).toBe(200);
    expect((await getJson(`${a.url}/web/`)).pid).not.toBe(before.pid);

    cluster.postgres.resume();
    await cluster.postgres.start();
    await expect.poll(healths, PATIENT).toEqual(['ok', 'ok']);
    for (const each of browsers) expect((await each.api('GET /api/did/session')).body.user.did).toBe(did);
  }

  await signIn(a.url, email);
  cluster.postgres.pause();
  expect(await Promise.all([a.stop(), b.stop()])).toEqual([0, 0]);
  for (const host of [a, b]) {
    expect(host.output()).toContain('PostgreSQL is back');
    expect(host.output()).not.toMatch(new RegExp(`${POSTGRES_PASSWORD}|\\bat .*\\.js:\\d+`));
  }
});
