import * as theirSecurity from '@blocklet/sdk/lib/security';
import * as theirSigning from '@blocklet/sdk/lib/util/verify-sign';
import fc from 'fast-check';
import qs from 'qs';
import { beforeEach, expect, test, vi } from 'vitest';
import { SecretKey } from '../src/identity/ed25519.ts';
import security from '../src/sdk/security.ts';
import signing from '../src/sdk/util/verify-sign.ts';
import { getWallet } from '../src/sdk/wallet.ts';
import { setVariables } from '../test/support/sdk.ts';
import { publishedCanVerify, secretKey, text } from './support/inputs.ts';

const appKey = new SecretKey(Buffer.alloc(32, 1));
const accessKey = new SecretKey(Buffer.alloc(32, 2));
const json = fc.jsonValue({ stringUnit: 'grapheme', maxDepth: 3 });
const object = fc.dictionary(text, json, { noNullPrototype: true });
const overTheWire = (value) => JSON.parse(JSON.stringify(value));

beforeEach(() => setVariables({ BLOCKLET_APP_SK: appKey.hex, BLOCKLET_APP_ASK: accessKey.hex }));

test('both give data the same signature, and verify it by the public key', async () => {
  const type = fc.constantFrom(undefined, 'ethereum');
  await fc.assert(
    fc.asyncProperty(json.filter(Boolean), secretKey, type, async (data, appSk, type) => {
      const signature = signing.sign(data, { appSk, type });
      expect(await theirSigning.sign(data, { appSk, type })).toBe(signature);
      const wallet = getWallet(type, appSk);
      const options = { type, appPk: wallet.publicKey };
      for (const { verify } of publishedCanVerify(wallet) ? [signing, theirSigning] : [signing]) {
        expect([await verify(data, signature, options), await verify([data], signature, options)]).toEqual([
          true,
          false,
        ]);
      }
    }),
  );
});

test("with default keys, ours verifies the published signature, and the published one needs the app's public key", async () => {
  const data = { amount: 50 };
  expect(signing.verify(data, await theirSigning.sign(data))).toBe(true);
  expect(await theirSigning.verify(data, signing.sign(data))).toBe(false);
  expect(await theirSigning.verify(data, signing.sign(data), { appPk: appKey.publicKey.hex })).toBe(true);
});

test("each verifies the other's response, unless it was altered", async () => {
  await fc.assert(
    fc.asyncProperty(object, async (data) => {
      for (const [signer, verifier] of [
        [security, theirSecurity],
        [theirSecurity, security],
      ]) {
        const signed = overTheWire(await signer.signResponse(data));
        expect(await verifier.verifyResponse(signed)).toBe(true);
        expect(await verifier.verifyResponse({ ...signed, 'added on the way': 1 })).toBe(false);
      }
    }),
  );
});

test("both sign a call alike, and verify the other's", async () => {
  vi.setSystemTime(Date.now());
  const params = fc.dictionary(
    fc.stringMatching(/^p[a-z]{0,4}$/),
    fc.oneof(text, fc.integer(), fc.boolean(), fc.array(fc.nat(), { minLength: 1, maxLength: 4 })),
  );
  const url = fc.stringMatching(/^(\/[a-z0-9]{1,6}){1,3}$/);
  const call = fc.record({ method: fc.constantFrom('get', 'POST', 'PUT'), url, params, data: object });
  await fc.assert(
    fc.asyncProperty(call, async (call) => {
      const signed = signing.getSignData(call);
      expect(await theirSigning.getSignData(call)).toEqual(signed);
      const headers = {
        'x-component-sig': signed.sig,
        'x-component-sig-iat': String(signed.iat),
        'x-component-sig-exp': String(signed.exp),
      };
      const request = {
        headers,
        get: (name) => headers[name],
        method: call.method.toUpperCase(),
        originalUrl: `${call.url}${qs.stringify(call.params, { addQueryPrefix: true })}`,
        body: overTheWire(call.data),
      };
      for (const { getVerifyData, verify } of [signing, theirSigning]) {
        const { data, sig } = getVerifyData(request);
        expect(await verify(data, sig)).toBe(true);
      }
    }),
  );
  vi.useRealTimers();
});

test('ours decrypts what the published SDK encrypted', () => {
  fc.assert(
    fc.property(text, text.filter(Boolean), text.filter(Boolean), (message, ...keys) => {
      expect(security.decrypt(theirSecurity.encrypt(message, ...keys), ...keys)).toBe(message);
    }),
  );
});
