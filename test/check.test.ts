import { join } from 'node:path';
import { expect, test } from 'vitest';
import { withAuth } from './support/accounts.ts';
import { appOf } from './support/apps.ts';
import { blockyard } from './support/host.ts';

test.each(['.', 'a/blocklet.yml'])('check %s warns of a misspelt auth rule', async (path) => {
  const dir = appOf({ a: withAuth({ whoCanAcess: 'owner' }) });
  const { code, stdout, stderr } = await blockyard(['check', join(dir, path), '--json']);
  expect(stderr).toContain('warning: a: in its auth service, whoCanAcess is unknown');
  expect([code, JSON.parse(stdout)]).toEqual([0, expect.any(Object)]);
});
