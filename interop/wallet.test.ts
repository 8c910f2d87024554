import { fromAppDid } from '@arcblock/did-ext';
import { fromSecretKey } from '@ocap/wallet';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { deriveKey } from '../src/identity/derive-key.ts';
import { toHex } from '../src/identity/encoding.ts';
import { Wallet } from '../src/identity/wallet.ts';

const key = fc.uint8Array({ minLength: 32, maxLength: 32, min: 1, max: 254 });
const kind = fc.constantFrom('arcblock', 'ethereum');
// A wallet treats text that looks like hex or base58, and NULs at its ends, in ways of their own.
const text = fc.oneof(
  fc.string({ unit: 'grapheme' }),
  fc.stringMatching(/^0[xX][0-9a-fA-F]*$/),
  fc.stringMatching(/^z[1-9a-zA-Z]{0,12}$/),
  fc.string({ unit: fc.constantFrom('\0', 'a') }),
);

test('both wallets give the same signature', async () => {
  await fc.assert(
    fc.asyncProperty(key, kind, text, async (secretKey, kind, message) => {
      const [ours, theirs] = [new Wallet(secretKey, { kind, role: 'account' }), fromSecretKey(toHex(secretKey), kind)];
      expect(ours.sign(message)).toBe(await theirs.sign(message));
      if (kind === 'ethereum') expect(ours.signETH(message)).toBe(await theirs.signETH(message));
    }),
  );
});

test('both derive the same wallet', () => {
  fc.assert(
    fc.property(key, kind, text, fc.nat(), (rootKey, kind, subject, index) => {
      const ours = new Wallet(deriveKey(rootKey, subject, index), { kind, role: 'account' });
      expect(fromAppDid(subject, toHex(rootKey), kind, index).toJSON()).toEqual({ ...ours.toJSON(), method: 'abt' });
    }),
  );
});
