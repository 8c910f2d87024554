import { toBlockletDid as theirDid } from '@blocklet/meta/lib/did';
import * as theirUtilsModule from '@blocklet/meta/lib/did-utils';
import { getBlockletInfo as theirInfo } from '@blocklet/meta/lib/info';
import { getApplicationWallet as theirWallet } from '@blocklet/meta/lib/wallet';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { toBlockletDid } from '../src/sdk/meta/did.ts';
import utils from '../src/sdk/meta/did-utils.ts';
import { getBlockletInfo } from '../src/sdk/meta/info.ts';
import { getApplicationWallet } from '../src/sdk/meta/wallet.ts';
import { publishedCanVerify, secretKey, text } from './support/inputs.ts';

const theirUtils = { ...theirUtilsModule };
const type = fc.constantFrom(undefined, 'default', 'eth', 'ethereum');
const did = fc.oneof(
  text.map((name) => toBlockletDid(name)),
  text.map((name) => `did:abt:${toBlockletDid(name)}`),
  fc.tuple(secretKey, type).map(([key, type]) => getApplicationWallet(key, undefined, type).address),
);
const keysOf = ({ address, publicKey, secretKey }) => ({ address, publicKey, secretKey });

test('both give a name the same DID', () => {
  const name = fc.oneof(
    text,
    did,
    did.map((each) => ` ${each}\n`),
    did.map((each) => each.slice(0, -1)),
    fc.uint8Array().map((bytes) => Buffer.from(bytes)),
  );
  fc.assert(
    fc.property(name, (name) => void expect(toBlockletDid(name)).toBe(theirDid(name))),
    { numRuns: 300 },
  );
});

test('both make the same wallet of a DID or a secret key', () => {
  fc.assert(
    fc.property(fc.oneof(did, secretKey), secretKey, type, fc.option(fc.nat(), { nil: undefined }), (...args) => {
      expect(keysOf(getApplicationWallet(...args))).toEqual(keysOf(theirWallet(...args)));
    }),
  );
});

test("each wallet verifies the other's signatures, for that message alone", async () => {
  await fc.assert(
    fc.asyncProperty(secretKey, type, text, async (key, type, message) => {
      const wallets = [getApplicationWallet(key, undefined, type), theirWallet(key, undefined, type)];
      fc.pre(publishedCanVerify(wallets[0]));
      for (const [signer, verifier] of [wallets, wallets.toReversed()]) {
        const signature = await signer.sign(message);
        expect(await verifier.verify(message, signature)).toBe(true);
        expect(await verifier.verify(`!${message}`, signature)).toBe(false);
      }
    }),
  );
});

test("both wallets name themselves and hash alike, and check each other's personal signatures", async () => {
  const describe = (wallet, message) => [
    [wallet.type, wallet.method, wallet.toAddress(), wallet.toDid()],
    [wallet.hash(message), wallet.hash(message, 2), wallet.hash(message, 1, 'base58')],
  ];
  await fc.assert(
    fc.asyncProperty(secretKey, type, text, async (key, type, message) => {
      const [ours, theirs] = [getApplicationWallet(key, undefined, type), theirWallet(key, undefined, type)];
      expect(describe(ours, message)).toEqual(describe(theirs, message));
      if (!type?.startsWith('eth')) return;
      expect(ours.ethHash(message)).toBe(theirs.ethHash(message));
      expect(ours.ethVerify(message, await theirs.ethSign(message))).toBe(true);
      expect(await theirs.ethVerify(message, ours.ethSign(message))).toBe(true);
    }),
  );
});

test("both read the same from a blocklet's state", () => {
  const chain = fc.constantFrom('arcblock', 'eth', 'ethereum', '');
  const values = {
    BLOCKLET_APP_NAME: text,
    BLOCKLET_APP_DESCRIPTION: text,
    BLOCKLET_APP_URL: text,
    BLOCKLET_APP_TENANT_MODE: text,
    BLOCKLET_PASSPORT_COLOR: text,
    BLOCKLET_APP_SK: secretKey,
    BLOCKLET_APP_PSK: secretKey,
    BLOCKLET_APP_CHAIN_TYPE: chain,
    BLOCKLET_WALLET_TYPE: chain,
  };
  const variables = fc
    .record(values, { requiredKeys: [] })
    .map((record) => Object.entries(record).map(([key, value]) => ({ key, value })));
  const meta = fc.record({ did, name: text, title: text, version: text, description: text }, { requiredKeys: ['did'] });
  const settings = fc.record({ session: fc.record({ salt: text }) });
  const state = fc.record(
    { meta, environments: variables, configs: variables, settings },
    { requiredKeys: ['meta', 'environments'] },
  );
  const plain = ({ wallet, permanentWallet, ...rest }) => [rest, [wallet, permanentWallet].map((w) => w && keysOf(w))];
  fc.assert(
    fc.property(state, secretKey, fc.record({ returnWallet: fc.boolean() }), (...args) => {
      expect(plain(getBlockletInfo(...args))).toEqual(plain(theirInfo(...args)));
    }),
  );
});

test.each(Object.keys(utils))('both give the same from %s', (helper) => {
  const provider = fc.constantFrom('wallet', 'github', 'email');
  const connectedAccounts = fc.option(fc.array(fc.record({ provider, did: text })));
  const user = fc.option(fc.record({ did: text, sourceProvider: provider, connectedAccounts }, { requiredKeys: [] }));
  fc.assert(fc.property(user, (user) => void expect(utils[helper](user)).toEqual(theirUtils[helper](user))));
});
