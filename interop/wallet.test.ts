import { fromAppDid } from '@arcblock/did-ext';
import { fromSecretKey } from '@ocap/wallet';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { deriveKey } from '../src/identity/derive-key.ts';
import { toHex } from '../src/identity/encoding.ts';
import { Wallet } from '../src/identity/wallet.ts';
import { seed, text } from './support/inputs.ts';

const kind = fc.constantFrom('arcblock', 'ethereum');

test('both wallets give the same signature', async () => {
  await fc.assert(
    fc.asyncProperty(seed, kind, text, async (secretKey, kind, message) => {
      const [ours, theirs] = [new Wallet(secretKey, { kind, role: 'account' }), fromSecretKey(toHex(secretKey), kind)];
      expect(ours.sign(message)).toBe(await theirs.sign(message));
      if (kind === 'ethereum') expect(ours.signETH(message)).toBe(await theirs.signETH(message));
    }),
  );
});

test('both derive the same wallet', () => {
  fc.assert(
    fc.property(seed, kind, text, fc.nat(), (rootKey, kind, subject, index) => {
      const ours = new Wallet(deriveKey(rootKey, subject, index), { kind, role: 'account' });
      expect(fromAppDid(subject, toHex(rootKey), kind, index).toJSON()).toEqual({ ...ours.toJSON(), method: 'abt' });
    }),
  );
});
