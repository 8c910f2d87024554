import { createRequire } from 'node:module';
import express5 from 'express';
import express4 from 'express4';
import fc from 'fast-check';
import { beforeEach, describe, expect, it, onTestFinished, vi } from 'vitest';
import { SecretKey } from '../src/identity/ed25519.ts';
import { ACCESS_KEY, serveApi, setVariables } from './support/sdk.ts';
import vectors from './vectors/identity.json' with { type: 'json' };

const require = createRequire(import.meta.url);
require('../dist/compat/register.js');
const { call } = require('@blocklet/sdk/component');
const { component } = require('@blocklet/sdk/middlewares');
const { decrypt, encrypt, signResponse, verifyResponse } = require('@blocklet/sdk/security');
const { getSignData, getVerifyData, sign, verify } = require('@blocklet/sdk/util/verify-sign');
const { getWallet } = require('@blocklet/sdk/wallet');

const APP_PK = vectors.env.BLOCKLET_APP_PK;
const stranger = SecretKey.generate();

beforeEach(() => setVariables(vectors.env));

describe('the vectors of the published SDK', () => {
  it.each(vectors.decrypt)('ciphertext %#', ({ cipher, plain }) => {
    expect(decrypt(cipher)).toBe(plain);
    expect(() => decrypt(cipher, 'another password')).toThrow('the key is wrong');
  });

  it.each(vectors.sign)('signature %#', ({ data, signature }) => {
    expect(sign(data)).toBe(signature);
    expect(verify(data, signature)).toBe(true);
  });

  it.each(vectors.flatSignedResponse)('flat response %#', (signed) => {
    expect([signed, { ...signed, added: 1 }].map((each) => verifyResponse(each))).toEqual([true, false]);
  });

  it.each(vectors.signedCall)('call %#', ({ call, signed, signature, version }) => {
    vi.setSystemTime(signed.iat * 1000);
    onTestFinished(() => void vi.useRealTimers());
    expect(getSignData(call)).toEqual({ sig: signature, iat: signed.iat, exp: signed.exp, version, raw: signed });
  });
});

describe('encrypt and decrypt', () => {
  it('give back any text, from a ciphertext that is new each time', () => {
    fc.assert(
      fc.property(fc.string({ unit: 'binary' }), (text) => {
        expect(decrypt(encrypt(text))).toBe(text);
        expect(encrypt(text)).not.toBe(encrypt(text));
      }),
      { examples: [['example-api-key'], [''], ['\ufeffmarked'], ['U2FsdGVkX1']] },
    );
  });

  it('refuse a ciphertext that was altered or cut at any place', () => {
    const encrypted = encrypt('example-api-key');
    for (const [at, character] of [...encrypted].entries()) {
      const altered = [...encrypted].with(at, character === 'A' ? 'B' : 'A').join('');
      for (const text of [altered, encrypted.slice(0, at)]) expect(() => decrypt(text)).toThrow('altered');
    }
  });

  it.each(['BLOCKLET_APP_EK', 'BLOCKLET_DID'])('depend on %s, and throw without it', (name) => {
    const encrypted = encrypt('secret');
    setVariables({ [name]: 'another' });
    expect(() => decrypt(encrypted)).toThrow('the key is wrong');
    setVariables({ [name]: undefined });
    expect(() => encrypt('secret')).toThrow(`${name} is not set`);
    expect(() => decrypt(encrypted)).toThrow(`${name} is not set`);
    expect(decrypt(encrypted, vectors.env.BLOCKLET_APP_EK, vectors.env.BLOCKLET_DID)).toBe('secret');
  });

  it('refuse what would not come back as it was', () => {
    expect(() => encrypt({ a: 1 })).toThrow('takes a string, not object');
    expect(() => decrypt(null)).toThrow('takes a string, not null');
    expect(() => encrypt('🧱'.slice(0, 1))).toThrow('surrogate');
  });
});

describe('sign and verify', () => {
  const data = { transactionId: 'xyz-789', amount: 50, currency: 'USD' };

  it("sign with the app's key, whatever the order of the fields", () => {
    setVariables({ BLOCKLET_APP_ASK: ACCESS_KEY.hex });
    const signature = sign(data);
    expect(verify(data, signature, { appPk: APP_PK })).toBe(true);
    expect(sign({ currency: 'USD', amount: 50, transactionId: 'xyz-789' })).toBe(signature);
    expect(verify({ ...data, amount: 51 }, signature, { appPk: APP_PK })).toBe(false);
    expect(verify(data, signature, { appPk: stranger.publicKey.hex })).toBe(false);
  });

  it("trust the app's key and the access key, unless given another", () => {
    setVariables({ BLOCKLET_APP_ASK: ACCESS_KEY.hex });
    const signatures = [undefined, ACCESS_KEY.hex, stranger.hex].map((appSk) => sign(data, { appSk }));
    const verdicts = (options) => signatures.map((signature) => verify(data, signature, options));
    expect(verdicts()).toEqual([true, true, false]);
    expect(verdicts({ appPk: APP_PK })).toEqual([true, false, false]);
    expect(verdicts({ appSk: stranger.hex })).toEqual([false, false, true]);
  });

  it('work with an Ethereum key whose public key starts like a format byte', () => {
    const appSk = '0xf5643642070104915af79f8efaf9e3fa08bb0196688cf703f6c96cfbda010470';
    const appPk = getWallet('ethereum', appSk).publicKey;
    expect(appPk).toMatch(/^0x04/);
    expect(verify(data, sign(data, { type: 'ethereum', appSk }), { appPk })).toBe(true);
  });

  it('tell 0, false and the empty text from no data', () => {
    expect(new Set([0, false, '', {}].map((value) => sign(value))).size).toBe(4);
  });

  it('give false for a malformed signature or public key', () => {
    const signature = sign(data);
    for (const bad of [undefined, null, '', '0x', 'text', 7, [signature], signature.slice(0, -2), `${signature}00`]) {
      expect(verify(data, bad)).toBe(false);
    }
    for (const appPk of ['0x12', 'text', 7, {}]) expect(verify(data, signature, { appPk })).toBe(false);
  });

  it('verify with the public key alone, and say which key signing lacks', () => {
    const [signature, response] = [sign(data), signResponse(data)];
    setVariables({ BLOCKLET_APP_SK: undefined });
    expect([verify(data, signature), verifyResponse(response)]).toEqual([true, true]);
    expect(() => sign(data)).toThrow('set BLOCKLET_APP_SK');
  });
});

describe('verifyResponse', () => {
  it('accepts any JSON that was signed', () => {
    fc.assert(fc.property(fc.jsonValue(), (data) => verifyResponse(JSON.parse(JSON.stringify(signResponse(data))))));
  });

  it('does not trust the key inside a response', () => {
    setVariables({ BLOCKLET_APP_SK: stranger.hex });
    const foreign = signResponse({ role: 'owner' });
    setVariables(vectors.env);
    expect(verifyResponse(foreign)).toBe(false);
    expect(verifyResponse(foreign, { appPk: [APP_PK, stranger.publicKey.hex] })).toBe(true);
  });

  it.each([undefined, null, 'text', 7, {}, { $signature: {} }])('gives false for %j', (value) => {
    expect(verifyResponse(value)).toBe(false);
  });
});

describe.each([
  [4, express4],
  [5, express5],
])('on Express %i', (_, express) => {
  it('a signed response verifies, until any of its fields is changed', async () => {
    const data = { userId: '123', permissions: ['read'], since: new Date(0), absent: undefined };
    const { url } = await serveApi(express().get('/api/data', (_req, res) => res.json(signResponse(data))));
    const signed = await (await fetch(`${url}/api/data`)).json();
    expect(signed).toEqual({
      data: { userId: '123', permissions: ['read'], since: '1970-01-01T00:00:00.000Z' },
      timestamp: expect.closeTo(Date.now(), -5),
      pk: APP_PK,
      $signature: expect.any(String),
    });
    expect(verifyResponse(signed)).toBe(true);
    for (const field of Object.keys(signed)) expect(verifyResponse({ ...signed, [field]: 1 })).toBe(false);
  });

  it('getSignData signs a call that verifySig admits', async () => {
    const { url } = await serveApi(express().use(express.json(), component.verifySig, (_req, res) => res.end()));
    const { sig, iat, exp } = getSignData({ method: 'POST', url: `${url}/a?b=1`, params: { c: 2 }, data: { d: 3 } });
    const headers = {
      'content-type': 'application/json',
      'x-component-sig': sig,
      'x-component-sig-iat': iat,
      'x-component-sig-exp': exp,
    };
    const post = async (body) => (await fetch(`${url}/a?b=1&c=2`, { method: 'POST', headers, body })).status;
    expect([await post('{"d":3}'), await post('{"d":4}')]).toEqual([200, 401]);
  });

  it('getVerifyData reads a call, in a mounted router too', async () => {
    const { url } = await serveApi(
      express().use('/inner', express.json(), (req, res) => {
        try {
          const { data, sig } = getVerifyData(req);
          res.json([verify(data, sig), verify({ ...data, body: {} }, sig)]);
        } catch (error) {
          res.json(error.message);
        }
      }),
    );
    const reply = await call({ name: 'api', method: 'POST', path: '/inner/a', params: { b: [1, 2] }, data: { c: 3 } });
    expect(reply.data).toEqual([true, false]);
    expect(await (await fetch(`${url}/inner/a`)).json()).toContain('-iat and -exp');
  });
});
