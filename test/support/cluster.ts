// Real hosts of one app, on a PostgreSQL and a NATS of the test's own.
import { once } from 'node:events';
import { mkdirSync, mkdtempSync, realpathSync, rmSync } from 'node:fs';
import { type AddressInfo, connect, createServer, type Socket } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { spawnHost } from './host.ts';
import { hasNats, startNats } from './nats.ts';
import { hasPostgres, startPostgres } from './postgres.ts';

export const hasCluster = hasPostgres && hasNats;
/** For `need(context, hasCluster, CLUSTER_NEEDS)`. */
export const CLUSTER_NEEDS = 'postgresql and nats-server';

export type Cluster = Awaited<ReturnType<typeof startCluster>>;
export type ClusterApp = Awaited<ReturnType<Cluster['createApp']>>;
export type ClusterHost = Awaited<ReturnType<ClusterApp['startHost']>>;

interface HostOptions {
  /** Also names its data folder, so a host that is started under an earlier name is that host again. */
  name?: string;
  /** These come last, so they override `--port 0`, `--stop-delay 0` and `--shared-data`. */
  args?: string[];
  env?: Record<string, string>;
}

/** A way to the database that can be cut, for the hosts that are given its `env`. The caller must `close()` it. */
export async function openDatabaseLine({ env }: Pick<ClusterApp, 'env'>) {
  const url = new URL(env.BLOCKYARD_DATABASE_URL);
  const port = Number(url.port);
  const sockets = new Set<Socket>();
  let isCut = false;
  const server = createServer({ noDelay: true }, (near) => {
    if (isCut) return void near.destroy();
    const far = connect({ port, host: '127.0.0.1', noDelay: true });
    for (const [from, to] of [
      [near, far],
      [far, near],
    ]) {
      sockets.add(from);
      from.on('error', () => {}).on('close', () => sockets.delete(from) && to.destroy());
      from.pipe(to);
    }
  }).listen(0, '127.0.0.1');
  await once(server, 'listening');
  url.port = String((server.address() as AddressInfo).port);
  const cut = () => {
    isCut = true;
    for (const socket of sockets) socket.destroy();
  };
  return {
    env: { BLOCKYARD_DATABASE_URL: url.href },
    cut,
    mend() {
      isCut = false;
    },
    close() {
      cut();
      server.close();
    },
  };
}

/** The caller must `close()` it, which also ends its hosts and deletes their folders. */
export async function startCluster({ natsNodes = 1 }: { natsNodes?: 1 | 3 } = {}) {
  const nats = await startNats({ nodes: natsNodes });
  const postgres = await startPostgres().catch(async (error) => {
    await nats.close();
    throw error;
  });
  const root = realpathSync(mkdtempSync(join(tmpdir(), 'blockyard-cluster-')));
  const allHosts: ReturnType<typeof spawnHost>[] = [];

  /** An app with an empty database and an empty shared folder. */
  async function createApp(appDir: string) {
    const dir = mkdtempSync(join(root, 'app-'));
    const shared = join(dir, 'shared');
    mkdirSync(shared);
    const env = {
      BLOCKYARD_DATABASE_URL: await postgres.createDatabase(),
      BLOCKYARD_NATS_URL: nats.url,
      BLOCKYARD_SECRET: 'the secret of a cluster under test',
    };
    const hosts: typeof allHosts = [];

    /** `url` is the host's own address, whatever `--url` says. */
    async function startHost({ name = `host-${hosts.length + 1}`, args = [], env: more }: HostOptions = {}) {
      const host = spawnHost(appDir, {
        data: join(dir, name),
        args: ['--name', name, '--shared-data', shared, '--stop-delay', '0', ...args],
        env: { ...env, ...more },
        keep: true,
      });
      hosts.push(host);
      allHosts.push(host);
      await host.announced;
      return { ...host, name, url: /listens at (http:\/\/[^\s"]+)/.exec(host.output())?.[1] as string };
    }

    return {
      env,
      shared,
      startHost,
      /** All at the same moment. */
      startHosts: (count: number, options: Omit<HostOptions, 'name'> = {}) =>
        Promise.all(Array.from({ length: count }, () => startHost(options))),
      killHosts: () => kill(hosts),
    };
  }

  const kill = async (hosts: typeof allHosts) => void (await Promise.all(hosts.map((host) => host.stop('SIGKILL'))));
  return {
    postgres,
    nats,
    createApp,
    async close() {
      await kill(allHosts);
      await Promise.all([postgres.close(), nats.close()]);
      rmSync(root, { recursive: true, force: true, maxRetries: 3 });
    },
  };
}
