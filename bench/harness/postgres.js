/** @import { Context } from './types.js' */
import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { chownSync, existsSync, mkdtempSync, readdirSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { freePort } from './processes.js';

const ROOT = '/usr/lib/postgresql';

/**
 * Starts Debian's PostgreSQL on loopback, with its default settings and a new folder, and gives its URL.
 * @param {Context} context
 */
export async function startPostgres({ defer }) {
  const [version] = existsSync(ROOT) ? readdirSync(ROOT).sort((a, b) => Number(b) - Number(a)) : [];
  if (!version) throw new Error(`There is no PostgreSQL in ${ROOT}. Install the package postgresql.`);
  const bin = join(ROOT, version, 'bin');
  // Outside the benchmark's folder, which the server's user may not enter.
  const dir = mkdtempSync(join(tmpdir(), 'blockyard-bench-postgres-'));
  defer(() => rmSync(dir, { recursive: true, force: true, maxRetries: 3 }));
  const user = unprivilegedUser();
  if (user) chownSync(dir, user.uid, user.gid);
  const options = { ...user, cwd: dir };
  const setup = ['--no-sync', '--encoding=UTF8', '--locale=C.UTF-8', '--username=bench', '--auth=trust'];
  execFileSync(join(bin, 'initdb'), [...setup, dir], options);

  const port = `${await freePort()}`;
  const flags = ['-D', dir, '-h', '127.0.0.1', '-p', port, '-k', ''];
  const server = spawn(join(bin, 'postgres'), flags, { ...options, stdio: 'ignore' });
  const exited = once(server, 'exit');
  defer(() => server.kill('SIGQUIT') && exited);
  const isReady = async () =>
    (await once(spawn(join(bin, 'pg_isready'), ['-h', '127.0.0.1', '-p', port]), 'exit'))[0] === 0;
  while (!(await isReady())) {
    if (server.exitCode !== null) throw new Error(`PostgreSQL exited with ${server.exitCode}.`);
    await sleep(50);
  }
  return `postgres://bench@127.0.0.1:${port}/postgres`;
}

/** PostgreSQL refuses to run as root. */
function unprivilegedUser() {
  if (process.getuid?.() !== 0) return undefined;
  const id = (/** @type {string} */ flag) => Number(execFileSync('id', [flag, 'postgres'], { encoding: 'utf8' }));
  return { uid: id('-u'), gid: id('-g') };
}
