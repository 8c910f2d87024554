// The billing component's process. The host starts it as it starts any other, from builtin/billing/blocklet.yml.
import { createServer } from 'node:http';
import { listen } from '../http/listen.ts';
import { LOOPBACK } from '../protocol/service.ts';
import { logger } from '../sdk/logger.ts';
import { publishAll } from '../sdk/service/eventbus.ts';
import { serve } from './api/serve.ts';
import { openStore } from './data/open-store.ts';
import { createEngine } from './ledger/engine.ts';
import { LIMITS } from './limits.ts';

/** Longer than callers keep an idle connection, so that none is closed under a request. */
const KEEP_ALIVE_MS = 75_000;
/** What requests under way get at a stop. It is half of what the host gives the process by default. */
const STOP_GRACE_MS = 5000;
const IDLE_CHECK_MS = 50;

const { BLOCKLET_DATA_DIR: dataDir, BLOCKLET_PORT: port } = process.env;
if (!dataDir || !port)
  throw new Error('Billing is started by the host. List "source: {builtin: billing}" in blocklet.yml.');

const db = await openStore(dataDir);
const engine = createEngine(db, {
  publish: publishAll,
  lowBalancePercent: LIMITS.lowBalancePercent.value,
  maxWaiting: LIMITS.waiting.value,
  onError: (error, doing) => logger.error(`Billing failed at ${doing}:`, error),
});
const server = createServer({ keepAliveTimeout: KEEP_ALIVE_MS }, serve({ db, engine }));
await listen(server, Number(port), LOOPBACK);
engine.start();
process.once('SIGTERM', stop);

/** What is not settled or published by now is on disk, and the next start goes on with it. */
async function stop(): Promise<void> {
  setInterval(() => server.closeIdleConnections(), IDLE_CHECK_MS);
  setTimeout(() => server.closeAllConnections(), STOP_GRACE_MS);
  await new Promise((resolve) => server.close(resolve));
  await engine.close();
  await db.destroy();
  process.exit(0);
}
