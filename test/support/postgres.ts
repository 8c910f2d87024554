// A PostgreSQL server of the test's own, from Debian's package, on loopback and in a temporary folder.
import { type ChildProcess, execFile, execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { chownSync, existsSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { promisify } from 'node:util';
import pg from 'pg';
import { vi } from 'vitest';
import { lastingPort } from './ports.ts';

const ROOT = '/usr/lib/postgresql';
const BIN = (existsSync(ROOT) ? readdirSync(ROOT) : [])
  .sort((a, b) => Number(b) - Number(a))
  .map((version) => join(ROOT, version, 'bin'))
  .find((dir) => existsSync(join(dir, 'postgres')));

export const hasPostgres = BIN !== undefined;
export const POSTGRES_PASSWORD = 'pg-password-of-the-tests';

export type TestPostgres = Awaited<ReturnType<typeof startPostgres>>;

/** The caller must `close()` it. It keeps its port and its data through `stop()`, `kill()` and `start()`. */
export async function startPostgres() {
  const dir = mkdtempSync(join(tmpdir(), 'blockyard-postgres-'));
  const data = join(dir, 'data');
  const user = unprivilegedUser();
  if (user) chownSync(dir, user.uid, user.gid);
  writeFileSync(join(dir, 'password'), POSTGRES_PASSWORD, { mode: 0o644 });
  // A language's collation, as most servers have: it orders text differently from SQLite.
  const locale = ['--encoding=UTF8', '--locale=C.UTF-8', '--locale-provider=icu', '--icu-locale=en-US'];
  const access = ['--username=blockyard', '--auth=scram-sha-256', `--pwfile=${join(dir, 'password')}`];
  await promisify(execFile)(`${BIN}/initdb`, ['--no-sync', ...locale, ...access, data], { ...user, cwd: dir });

  const port = await lastingPort();
  const urlOf = (database: string) => `postgres://blockyard:${POSTGRES_PASSWORD}@127.0.0.1:${port}/${database}`;
  let server: ChildProcess | undefined;
  let log = '';
  let databases = 0;
  const isRunning = () => server?.exitCode === null && server.signalCode === null;

  async function run(statement: string) {
    const client = new pg.Client({ connectionString: urlOf('postgres'), connectionTimeoutMillis: 10_000 });
    await client.on('error', () => {}).connect();
    await client.query(statement).finally(() => client.end());
  }

  function launch() {
    const settings = [`port=${port}`, 'listen_addresses=127.0.0.1', 'unix_socket_directories=', 'shared_buffers=32MB'];
    // Tests kill processes, not the machine. This spares each start after a crash from flushing every file.
    if (!process.env.BLOCKYARD_TEST_FSYNC) settings.push('fsync=off');
    const args = ['-D', data, ...settings.flatMap((setting) => ['-c', setting])];
    server = spawn(`${BIN}/postgres`, args, { ...user, cwd: dir, stdio: ['ignore', 'ignore', 'pipe'] });
    server.stderr?.on('data', (text) => (log = (log + text).slice(-20_000)));
  }

  async function start() {
    const attempt = async () => {
      // It exits at once while processes of a killed server still hold the shared memory.
      if (!isRunning()) launch();
      await run('select 1').catch((error) => Promise.reject(new Error(`${error.message}\n${log}`)));
    };
    await vi.waitFor(attempt, { timeout: 45_000, interval: 100 });
  }

  /** Each of the server's processes leads a group of its own, so they are signalled one by one. */
  function signalAll(signal: NodeJS.Signals) {
    if (!server?.pid || !isRunning()) return;
    // Stopped first, so that it starts no child meanwhile.
    server.kill('SIGSTOP');
    for (const pid of childrenOf(server.pid)) {
      try {
        process.kill(pid, signal);
      } catch {
        // It has just ended.
      }
    }
    server.kill(signal);
  }

  async function end(send: () => void) {
    if (!server || !isRunning()) return;
    const exited = once(server, 'exit');
    send();
    await exited;
  }

  const resume = () => signalAll('SIGCONT');
  const shutDown = (signal: NodeJS.Signals) =>
    end(() => {
      resume();
      server?.kill(signal);
    });
  const atExit = () => {
    resume();
    server?.kill('SIGQUIT');
  };
  process.once('exit', atExit);
  await start();

  return {
    port,
    start,
    /** An orderly shutdown, which ends every connection. */
    stop: () => shutDown('SIGINT'),
    kill: () => end(() => signalAll('SIGKILL')),
    /** Connections stay open, and nothing is answered. */
    pause: () => signalAll('SIGSTOP'),
    resume,
    log: () => log,
    /** @param options Such as `encoding 'LATIN1'`. */
    async createDatabase(options = '') {
      const name = `app_${++databases}`;
      await run(`create database ${name} ${options}`);
      return urlOf(name);
    },
    async close() {
      await shutDown('SIGQUIT');
      process.off('exit', atExit);
      rmSync(dir, { recursive: true, force: true, maxRetries: 3 });
    },
  };
}

/** PostgreSQL refuses to run as root. */
function unprivilegedUser() {
  if (process.getuid?.() !== 0) return undefined;
  const id = (flag: string) => Number(execFileSync('id', [flag, 'postgres'], { encoding: 'utf8' }));
  return { uid: id('-u'), gid: id('-g') };
}

function childrenOf(parent: number) {
  const parentOf = (pid: string) => {
    try {
      return Number(/\) \S (\d+)/.exec(readFileSync(`/proc/${pid}/stat`, 'utf8'))?.[1]);
    } catch {
      return undefined;
    }
  };
  return readdirSync('/proc')
    .filter((name) => /^\d+$/.test(name) && parentOf(name) === parent)
    .map(Number);
}
