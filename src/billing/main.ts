// The billing component's process. The host starts it as it starts any other, from builtin/billing/blocklet.yml.
import { createServer } from 'node:http';
import { setTimeout as sleep } from 'node:timers/promises';
import { listen } from '../http/listen.ts';
import { LOOPBACK } from '../protocol/service.ts';
import { logger } from '../sdk/logger.ts';
import { publishAll } from '../sdk/service/eventbus.ts';
import { StoreError } from '../store/store-error.ts';
import { isStoreUnavailable } from '../store/unavailable.ts';
import { refuseAsUnavailable, serve } from './api/serve.ts';
import type { Billing } from './billing.ts';
import { openOwnStore, openSharedStore } from './data/open-store.ts';
import { createEngine } from './ledger/engine.ts';

/** Longer than callers keep an idle connection, so that none is closed under a request. */
const KEEP_ALIVE_MS = 75_000;
/** What requests under way get at a stop. It is half of what the host gives the process by default. */
const STOP_GRACE_MS = 5000;
const IDLE_CHECK_MS = 50;
const OPEN_AGAIN_MS = 500;

const { BLOCKLET_DATA_DIR: dataDir = '', BLOCKLET_PORT: port, BLOCKYARD_DATABASE_URL: databaseUrl } = process.env;
if (!dataDir || !port)
  throw new Error('Billing is started by the host. List "source: {builtin: billing}" in blocklet.yml.');

let answer = refuseAsUnavailable;
const server = createServer({ keepAliveTimeout: KEEP_ALIVE_MS }, (req, res) => answer(req, res));
// An exit during an outage would count as a crash, so the process waits for the database with its port open.
let billing = await open(reportOutage);
await listen(server, Number(port), LOOPBACK);
process.once('SIGTERM', stop);
while (!billing) {
  await sleep(OPEN_AGAIN_MS);
  billing = await open();
  if (billing) reportOutage(undefined);
}
billing.engine.start();

/** Gives nothing while PostgreSQL is away. */
async function open(onAway?: (outage: Error) => void): Promise<Billing | undefined> {
  try {
    const db = await (databaseUrl ? openSharedStore(databaseUrl, { onOutage: reportOutage }) : openOwnStore(dataDir));
    const engine = createEngine(db, {
      publish: publishAll,
      onError: (error, doing) => isStoreUnavailable(error) || logger.error(`Billing failed at ${doing}:`, error),
    });
    answer = serve({ db, engine });
    return { db, engine };
  } catch (error) {
    if (!isStoreUnavailable(error)) exitWith(error);
    onAway?.(error as Error);
    return undefined;
  }
}

/** `blockyard status` shows only the last lines, where a stack would hide the cause and the cure. */
function exitWith(error: unknown): never {
  if (!(error instanceof StoreError)) throw error;
  logger.error(error.message);
  process.exit(1);
}

function reportOutage(outage: Error | undefined): void {
  if (outage) logger.warn(`${outage.message} Billing answers 503 until it is back.`);
  else logger.info('PostgreSQL is back, and billing goes on.');
}

/** What is not settled or published by now is on disk, and the next start goes on with it. */
async function stop(): Promise<void> {
  setInterval(() => server.closeIdleConnections(), IDLE_CHECK_MS);
  setTimeout(() => server.closeAllConnections(), STOP_GRACE_MS);
  await new Promise((resolve) => server.close(resolve));
  await billing?.engine.close();
  await billing?.db.destroy();
  process.exit(0);
}
