// Debian's nats-server with JetStream, on loopback: one server, or a cluster of three.
import { type ChildProcess, spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { lastingPort } from './ports.ts';

const BINARY = ['nats-server', '/usr/sbin/nats-server'].find((name) => spawnSync(name, ['-v']).status === 0);
const DEADLINE_MS = 45_000;

export const hasNats = BINARY !== undefined;

export type Nats = Awaited<ReturnType<typeof startNats>>;

interface NatsOptions {
  nodes?: 1 | 3;
  hasJetStream?: boolean;
  /** More lines for each server's configuration file. */
  config?: string;
}

/** Resolves when JetStream answers. The caller must `close()` it. Ports and data last through `stop` and `start`. */
export async function startNats({ nodes: count = 1, hasJetStream = true, config = '' }: NatsOptions = {}) {
  const dir = mkdtempSync(join(tmpdir(), 'blockyard-nats-'));
  const ports = [];
  for (let index = 0; index < count; index++) {
    ports.push({ client: await lastingPort(), monitor: await lastingPort(), route: await lastingPort() });
  }
  const routes = ports.map(({ route }) => `"nats://127.0.0.1:${route}"`);
  const nodes = ports.map(({ client, monitor, route }, index) => {
    const name = `n${index + 1}`;
    const lines = [
      `server_name: ${name}`,
      `listen: "127.0.0.1:${client}"`,
      `http: "127.0.0.1:${monitor}"`,
      hasJetStream ? `jetstream { store_dir: ${JSON.stringify(join(dir, name))} }` : '',
      count > 1 ? `cluster { name: test, listen: "127.0.0.1:${route}", routes: [${routes}] }` : '',
      config,
    ];
    writeFileSync(join(dir, `${name}.conf`), lines.join('\n'));
    return nodeOf(name, join(dir, `${name}.conf`), client, monitor);
  });
  const onEach = async (action: 'stop' | 'kill' | 'start' | 'pause' | 'resume') =>
    void (await Promise.all(nodes.map((node) => node[action]())));

  const nats = {
    /** With commas between several servers, as BLOCKYARD_NATS_URL takes it. */
    url: nodes.map(({ url }) => url).join(','),
    nodes,
    /** The node that leads the stream of events. With several apps, give a part of the stream's name. */
    streamLeader: (part = '') =>
      until('a stream of events with a leader', async () => {
        for (const node of nodes) {
          const report = await node.monitor('jsz?streams=true');
          const streams = report?.account_details?.flatMap((account) => account.stream_detail ?? []) ?? [];
          const stream = streams.find(({ name }) => name.endsWith('_events') && name.includes(part));
          if (stream && (count === 1 || stream.cluster?.leader === node.name)) return node;
        }
      }),
    async start() {
      await onEach('start');
      for (const node of nodes) {
        await until(`${node.name} to be healthy`, async () => isHealthy(await node.monitor('healthz')));
      }
    },
    stop: () => onEach('stop'),
    kill: () => onEach('kill'),
    /** Freezes the servers: their sockets stay open, and nothing answers. */
    pause: () => onEach('pause'),
    resume: () => onEach('resume'),
    async close() {
      await onEach('kill');
      rmSync(dir, { recursive: true, force: true, maxRetries: 3 });
    },
  };
  await nats.start().catch(async (error) => {
    await nats.close();
    throw error;
  });
  return nats;
}

/** After a restart, server 2.9.10 may call a consumer that nobody has ever read "not current" for good. */
function isHealthy(health?: { status: string; error?: string }) {
  return health?.status === 'ok' || /^JetStream consumer/.test(health?.error ?? '');
}

function nodeOf(name: string, configFile: string, port: number, monitorPort: number) {
  let child: ChildProcess | undefined;
  let isPaused = false;
  let output = '';
  const killAtExit = () => child?.kill('SIGKILL');

  async function end(signal: NodeJS.Signals) {
    if (!child) return;
    const exited = once(child, 'exit');
    child.kill(signal);
    child.kill('SIGCONT');
    await exited;
  }
  /** A page of the server's monitoring port, or undefined while it does not answer. */
  async function monitor(path: string) {
    if (!child || isPaused) return undefined;
    return fetch(`http://127.0.0.1:${monitorPort}/${path}`, { signal: AbortSignal.timeout(5000) })
      .then((response) => response.json())
      .catch(() => undefined);
  }
  return {
    name,
    url: `nats://127.0.0.1:${port}`,
    monitor,
    output: () => output,
    /** Resolves when it listens, which may be before its cluster has a leader. */
    async start() {
      if (child) return;
      output = '';
      isPaused = false;
      child = spawn(BINARY as string, ['--config', configFile], { stdio: ['ignore', 'ignore', 'pipe'] });
      child.stderr?.setEncoding('utf8').on('data', (text) => {
        output = (output + text).slice(-100_000);
      });
      process.on('exit', killAtExit);
      child.on('exit', () => {
        child = undefined;
        process.off('exit', killAtExit);
      });
      await until(`${name} to start`, async () => {
        if (!child) throw new Error(`nats-server ended:\n${output}`);
        return output.includes('Server is ready');
      });
    },
    stop: () => end('SIGINT'),
    kill: () => end('SIGKILL'),
    pause() {
      isPaused = true;
      child?.kill('SIGSTOP');
    },
    resume() {
      isPaused = false;
      child?.kill('SIGCONT');
    },
  };
}

async function until<Found>(what: string, look: () => Promise<Found | undefined | false>): Promise<Found> {
  for (const deadline = performance.now() + DEADLINE_MS; performance.now() < deadline; await sleep(25)) {
    const found = await look();
    if (found) return found;
  }
  throw new Error(`Waited in vain for ${what}.`);
}
