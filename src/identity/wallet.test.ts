import { readFileSync } from 'node:fs';
import { inspect } from 'node:util';
import { describe, expect, test } from 'vitest';
import { deriveKey } from './derive-key.ts';
import { decodeDid } from './did.ts';
import { PublicKey } from './ed25519.ts';
import { decodeJwt } from './jwt.ts';
import { verifyKeyJwt } from './key-jwt.ts';
import { messageBytes } from './message-bytes.ts';
import { Wallet } from './wallet.ts';

const vectors = JSON.parse(readFileSync(new URL('../../test/vectors/identity.json', import.meta.url), 'utf8'));
const appKey = messageBytes(vectors.env.BLOCKLET_APP_SK);
const walletOf = (key, type) =>
  new Wallet(key, { kind: type?.startsWith('eth') ? 'ethereum' : 'arcblock', role: 'application' });

describe('the vectors of the published packages', () => {
  test.each(vectors.getApplicationWallet.filter(({ wallet }) => wallet.address))(
    'wallet %#',
    ({ args, wallet: expected }) => {
      const [didOrKey, rootKey, type, index] = args;
      const key = decodeDid(didOrKey) ? deriveKey(messageBytes(rootKey), didOrKey, index ?? 0) : messageBytes(didOrKey);
      const wallet = walletOf(key, type);
      expect([wallet.address, wallet.publicKey]).toEqual([expected.address, expected.publicKey]);
      // The published wallet gives back a bare seed as it came; ours always appends the public key.
      expect(wallet.secretKey.slice(0, expected.secretKey.length)).toBe(expected.secretKey);
    },
  );

  test.each(vectors.walletSign)('signature %#', ({ type, sk, message, signature, signETH }) => {
    const wallet = walletOf(messageBytes(sk), type);
    expect(wallet.sign(message)).toBe(signature);
    if (signETH) expect(wallet.signETH(message)).toBe(signETH);
    else expect(() => wallet.signETH(message)).toThrow('"ethereum"');
  });
});

test.each(['1.0.0', '1.1.0'])('a JWT of version %s verifies, and has no empty claims', (version) => {
  const wallet = walletOf(appKey);
  const token = wallet.signJWT({ zero: 0, empty: '', none: null }, true, version);
  const claims = verifyKeyJwt(token, new PublicKey(wallet.publicKey));
  expect(Object.keys(claims)).toEqual(['exp', 'iat', 'iss', 'nbf', 'version', 'zero']);
  expect(claims.version).toBe(version);
});

test('the signature of an Ethereum JWT depends on its claims', () => {
  const wallet = walletOf(appKey, 'eth');
  const [user, owner] = ['user', 'owner'].map((role) => decodeJwt(wallet.signJWT({ role, version: '1.0.0' })));
  expect(user.signature).not.toBe(owner.signature);
});

test('what cannot be signed or derived is refused with the reason', () => {
  expect(() => walletOf(appKey, 'eth').sign('x'.repeat(33), false)).toThrow('Hash the message first');
  expect(() => walletOf(appKey).sign('z'.repeat(4097))).toThrow('Pass a Buffer');
  expect(walletOf(appKey).sign('z'.repeat(4096))).toMatch(/^0x/);
  expect(() => walletOf(appKey).sign('text', true, 'binary')).toThrow('lacks the encoding "binary"');
  expect(() => deriveKey(appKey, 'subject', 2 ** 31)).toThrow('whole number');
});

test('logging a wallet reveals no secret', () => {
  for (const type of ['default', 'eth']) {
    expect(inspect(walletOf(appKey, type), { depth: 9 })).not.toContain(appKey.toString('hex', 0, 8));
  }
});
