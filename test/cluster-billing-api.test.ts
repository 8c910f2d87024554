// The suites of billing's API, with its data in PostgreSQL.
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { BILLING_DID } from '../src/protocol/billing.ts';
import { startBilling, useCluster } from './support/billing.ts';
import { hasCluster } from './support/cluster.ts';
import { POSTGRES_PASSWORD } from './support/postgres.ts';

useCluster();

describe.runIf(hasCluster)('the API', () => import('./billing-api.test.ts'));
describe.runIf(hasCluster)('the exports', () => import('./billing-export.test.ts'));
describe.runIf(hasCluster)('the client', () => import('./payment-client.test.ts'));

test('billing keeps no file, and no other component learns the address of its database', async () => {
  const { ok, env, output } = await startBilling();
  await ok('POST /api/meters', { name: 'Calls', event_name: 'calls', unit: 'calls' });
  const folder = join(env.BLOCKLET_DATA_DIR, '..', BILLING_DID);
  expect([existsSync(folder), existsSync(join(folder, 'billing.db'))]).toEqual([true, false]);
  expect(JSON.stringify(env) + output()).not.toContain(POSTGRES_PASSWORD);
});
