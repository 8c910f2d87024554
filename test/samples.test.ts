import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { decodeDid } from '../src/identity/did.ts';
import { blockyard } from './support/host.ts';
import { needSamples } from './support/needs.ts';

const AT_ONCE = 3;

test('every real-world manifest passes `blockyard check` without a warning', async (context) => {
  const dir = needSamples(context, 'manifests');
  const names = readdirSync(dir).filter((name) => name.endsWith('.yml'));
  expect(names).toHaveLength(23);

  const waiting = names.values();
  async function checkWaiting() {
    for (const name of waiting) {
      const { code, stdout, stderr } = await blockyard(['check', join(dir, name), '--json']);
      expect({ code, stderr }, name).toEqual({ code: 0, stderr: '' });
      expect(decodeDid(JSON.parse(stdout).did), name).toBeTruthy();
    }
  }
  await Promise.all(Array.from({ length: AT_ONCE }, checkWaiting));
});
