/** @import { Context } from './types.js' */
import { mkdtempSync } from 'node:fs';
import { join } from 'node:path';
import { freePort, startServer } from './processes.js';

/**
 * Starts `nats-server` with JetStream on loopback, with its default settings and a new folder.
 * @param {Context} context
 */
export async function startNats(context) {
  const [port, monitorPort] = [await freePort(), await freePort()];
  const dir = mkdtempSync(join(context.dir, 'nats-'));
  const flags = ['--jetstream', '--store_dir', dir, '--addr', '127.0.0.1', '-p', `${port}`, '-m', `${monitorPort}`];
  const readyUrl = `http://127.0.0.1:${monitorPort}/healthz`;
  return { url: `nats://127.0.0.1:${port}`, ...(await startServer(context, ['nats-server', ...flags], { readyUrl })) };
}
