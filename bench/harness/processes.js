/** @import { Context } from './types.js' */
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { createServer } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';

const START_TIMEOUT_MS = 60_000;
const KEPT_OUTPUT = 4000;

/** @param {string} path from the root of the checkout */
export const projectFile = (path) => fileURLToPath(new URL(`../../${path}`, import.meta.url));

/** The variables for any process that loads a published package, which would otherwise call outside hosts. */
export const GUARDED = { NODE_OPTIONS: `--require ${JSON.stringify(projectFile('interop/guard.cjs'))}` };

export async function freePort() {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = /** @type {import('node:net').AddressInfo} */ (server.address());
  await once(server.close(), 'close');
  return port;
}

/**
 * Starts a process that ends with the benchmark at the latest, and waits until `readyUrl` answers 200.
 * @param {Context} context
 * @param {[string, ...string[]]} command
 * @param {{ readyUrl: string, env?: Record<string, string> }} options
 */
export async function startServer({ defer }, [file, ...args], { readyUrl, env }) {
  const began = performance.now();
  const child = spawn(file, args, { env: { ...process.env, ...env }, stdio: ['ignore', 'pipe', 'pipe'] });
  let output = '';
  /** @param {unknown} text */
  const keep = (text) => {
    output = `${output}${text}`.slice(-KEPT_OUTPUT);
  };
  child.on('error', (error) => keep(`${error.message}. Is it installed, and on the PATH?`));
  for (const stream of [child.stdout, child.stderr]) stream.on('data', keep);
  const closed = new Promise((resolve) => child.on('close', resolve));
  const stop = async () => {
    child.kill();
    await closed;
  };
  defer(stop);

  while (!(await answers(readyUrl))) {
    const hasEnded = child.exitCode !== null || child.signalCode !== null;
    if (hasEnded || performance.now() - began > START_TIMEOUT_MS) {
      throw new Error(`${[file, ...args].join(' ')} did not become ready:\n${output}`);
    }
    await sleep(15);
  }
  return { pid: Number(child.pid), startMs: performance.now() - began, stop };
}

/**
 * Runs a file of programs/ with no host.
 * @param {Context} context
 * @param {string} program
 * @param {Record<string, string>} [env]
 */
export async function startProgram(context, program, env) {
  const port = await freePort();
  const url = `http://127.0.0.1:${port}`;
  const options = { readyUrl: url, env: { NODE_ENV: 'production', BLOCKLET_PORT: String(port), ...env } };
  return {
    url,
    ...(await startServer(context, [process.execPath, projectFile(`bench/programs/${program}`)], options)),
  };
}

/** @param {string} url */
async function answers(url) {
  try {
    const response = await fetch(url, { signal: AbortSignal.timeout(5000) });
    await response.arrayBuffer();
    return response.ok;
  } catch {
    return false;
  }
}
