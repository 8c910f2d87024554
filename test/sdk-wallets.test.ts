import { createRequire } from 'node:module';
import { describe, expect, it } from 'vitest';
import { ACCESS_KEY, setVariables } from './support/sdk.ts';
import vectors from './vectors/identity.json' with { type: 'json' };

const require = createRequire(import.meta.url);
require('../dist/compat/register.js');
const { default: toBlockletDid } = require('@blocklet/meta/lib/did');
const users = require('@blocklet/meta/lib/did-utils');
const { default: getBlockletInfo } = require('@blocklet/meta/lib/info');
const { default: getApplicationWallet } = require('@blocklet/meta/lib/wallet');
const { default: getWallet } = require('@blocklet/sdk/lib/wallet');

const { BLOCKLET_APP_SK: APP_SK, BLOCKLET_APP_PK: APP_PK, BLOCKLET_DID: DID } = vectors.env;
const keysOf = ({ address, publicKey, secretKey }) => ({ address, publicKey, secretKey });

describe('the vectors of the published packages', () => {
  it.each(vectors.toBlockletDid)('DID %#', ({ input, did }) => {
    expect(toBlockletDid(input)).toBe(did);
  });

  it.each(vectors.getApplicationWallet)('wallet %#', ({ args, wallet }) => {
    if (wallet.throws) expect(() => getApplicationWallet(...args)).toThrow('secret key');
    else expect(keysOf(getApplicationWallet(...args))).toEqual(wallet);
  });

  it.each(vectors.walletSign)('signature %#', ({ type, sk, message, signature, signETH }) => {
    const wallet = getApplicationWallet(sk, undefined, type);
    expect(wallet.sign(message)).toBe(signature);
    expect([wallet.verify(message, signature), wallet.verify(`${message}!`, signature)]).toEqual([true, false]);
    if (signETH) expect(wallet.signETH(message)).toBe(signETH);
  });

  it.each(vectors.getBlockletInfo)('state %#', ({ state, nodeSk, info }) => {
    const { wallet, permanentWallet, ...rest } = getBlockletInfo(state, nodeSk);
    expect({ ...rest, wallet: keysOf(wallet), permanentWallet: keysOf(permanentWallet) }).toEqual(info);
  });
});

it.each(Object.entries({ did: toBlockletDid, wallet: getApplicationWallet, info: getBlockletInfo }))(
  'what require gives for meta/%s can be called, and has its function by name',
  (entry, main) => {
    const required = require(`@blocklet/meta/lib/${entry}`);
    const args = [entry === 'info' ? { meta: { did: DID } } : DID, APP_SK];
    expect(required(...args)).toEqual(main(...args));
    expect(required[main.name]).toBe(main);
  },
);

it('toBlockletDid takes a name or its bytes, and keeps a DID', () => {
  const did = toBlockletDid('my-blocklet-name');
  expect(did).toMatch(/^z8i\w{34}$/);
  for (const same of [did, ' my-blocklet-name\n', Buffer.from('my-blocklet-name')])
    expect(toBlockletDid(same)).toBe(did);
  expect(() => toBlockletDid(undefined)).toThrow('a string or a Buffer');
});

it('getApplicationWallet derives index 0 by default, and names what is wrong with its input', () => {
  const addressAt = (index) => getApplicationWallet(DID, APP_SK, undefined, index).address;
  expect(getApplicationWallet(DID, APP_SK).address).toBe(addressAt(0));
  expect(addressAt(1)).not.toBe(addressAt(0));
  expect(() => addressAt(-1)).toThrow('whole number');
  expect(() => getApplicationWallet(DID)).toThrow('nodeSk');
  expect(() => getApplicationWallet(DID, APP_SK, 'bitcoin')).toThrow('lacks wallets of the type "bitcoin"');
  for (const key of [undefined, '', '0x12']) expect(() => getApplicationWallet(key)).toThrow('neither a DID nor');
});

it.each(['default', 'ethereum'])('a %s wallet verifies each encoding, and keeps its key out of logs', (type) => {
  const wallet = getApplicationWallet(APP_SK, undefined, type);
  for (const encoding of ['hex', 'base58', 'base64']) {
    expect(wallet.verify('text', wallet.sign('text', true, encoding))).toBe(true);
  }
  for (const malformed of [undefined, '', '0x12', 'z', {}]) expect(wallet.verify('text', malformed)).toBe(false);
  expect(wallet.toJSON().sk).toBe(wallet.secretKey);
  expect(JSON.stringify({ wallet })).not.toContain(APP_SK.slice(2, 66));
});

it('a wallet names itself, and its type makes the same wallet again, whatever the role', () => {
  for (const name of ['default', 'ethereum']) {
    const wallet = getApplicationWallet(APP_SK, undefined, name);
    const again = getApplicationWallet(APP_SK, undefined, { ...wallet.type, role: 2 });
    expect([again.toAddress(), again.toDid()]).toEqual([wallet.address, `did:${wallet.method}:${wallet.address}`]);
    expect(wallet.sign(wallet.hash('text'), false)).toBe(wallet.sign('text'));
    expect(wallet.hash('text', 2)).toBe(wallet.hash(wallet.hash('text')));
  }
});

it('an Ethereum wallet verifies its own personal signatures, and no others', () => {
  const [wallet, other] = [0, 1].map((index) => getApplicationWallet(DID, APP_SK, 'eth', index));
  const signature = wallet.ethSign('text');
  expect(wallet.ethVerify('text', signature)).toBe(true);
  expect(wallet.ethVerify(wallet.ethHash('text'), signature, false)).toBe(true);
  expect(wallet.ethVerify(`${wallet.ethHash('text')}00`, signature, false)).toBe(false);
  expect(wallet.ethVerify('other text', signature)).toBe(false);
  for (const wrong of [other.ethSign('text'), undefined, '0x12', `0x${'00'.repeat(65)}`]) {
    expect(wallet.ethVerify('text', wrong)).toBe(false);
  }
  expect(() => getApplicationWallet(APP_SK).ethVerify('text', signature)).toThrow('type "ethereum"');
});

it('the user helpers read the connected accounts, and do without them', () => {
  const [github, wallet] = [
    { provider: 'github', did: 'z3' },
    { provider: 'wallet', did: 'z2' },
  ];
  const user = { did: 'z1', sourceProvider: 'github', connectedAccounts: [github, wallet] };
  const expected = {
    getPermanentDid: ['z1', undefined],
    getConnectedAccounts: [[github, wallet], []],
    getConnectedDids: [['z3', 'z2'], []],
    getWallet: [wallet, undefined],
    getWalletDid: ['z2', undefined],
    getSourceProvider: ['github', 'wallet'],
    getSourceProviders: [['github', 'wallet'], []],
  };
  for (const [name, results] of Object.entries(expected)) expect([users[name](user), users[name]()]).toEqual(results);
});

it('getBlockletInfo needs only a DID and a key', () => {
  const state = { meta: { did: DID }, environments: [], settings: { session: { salt: 'some-random-salt' } } };
  const info = getBlockletInfo(state, APP_SK);
  expect([info.did, info.wallet.address]).toEqual([DID, getApplicationWallet(DID, APP_SK).address]);
  expect(info.secret).not.toBe(getBlockletInfo({ meta: state.meta }, APP_SK).secret);
  expect(getBlockletInfo(state, undefined, { returnWallet: false })).toMatchObject({ did: DID, wallet: null });
  expect(() => getBlockletInfo(state)).toThrow("node's secret key");
  expect(() => getBlockletInfo({}, APP_SK)).toThrow('meta.did');
});

describe('getWallet without a host', () => {
  it('takes BLOCKLET_APP_SK, or else the access key', () => {
    expect(() => getWallet()).toThrow('set BLOCKLET_APP_SK');
    setVariables({ BLOCKLET_APP_ASK: ACCESS_KEY.hex });
    expect(getWallet().publicKey).toBe(ACCESS_KEY.publicKey.hex);
    setVariables({ BLOCKLET_APP_SK: APP_SK });
    expect([getWallet().publicKey, getWallet.getPermanentWallet().publicKey]).toEqual([APP_PK, APP_PK]);
    expect(getWallet.getAccessWallet().publicKey).toBe(ACCESS_KEY.publicKey.hex);
  });

  it('gives the Ethereum twin on request, or by CHAIN_TYPE', () => {
    const { address } = getApplicationWallet(APP_SK, undefined, 'ethereum');
    setVariables({ BLOCKLET_APP_SK: APP_SK });
    expect([getWallet('ethereum').address, getWallet.getEthereumWallet().address]).toEqual([address, address]);
    setVariables({ CHAIN_TYPE: 'ethereum' });
    expect(getWallet().address).toBe(address);
  });

  it("derives a subject's wallet from the app's key", () => {
    setVariables({ BLOCKLET_APP_SK: APP_SK });
    expect(getWallet.deriveWallet(DID, 'eth', 2).address).toBe(getApplicationWallet(DID, APP_SK, 'eth', 2).address);
    expect(() => getWallet.deriveWallet('')).toThrow('needs a subject');
  });

  it.each(['BLOCKLET_APP_SK', 'BLOCKLET_APP_ASK', 'BLOCKLET_APP_PSK'])('names %s if it holds no key', (name) => {
    setVariables({ [name]: 'typo' });
    expect(() => getWallet.getPermanentWallet()).toThrow(`${name} is not a key`);
  });
});
