import { fromAppDid } from '@arcblock/did-ext';
import * as Jwt from '@arcblock/jwt';
import { fromSecretKey } from '@ocap/wallet';
import { expect, test } from 'vitest';
import { didFromName } from '../src/identity/did.ts';
import { openApp, serve } from './support/published-process.ts';

const DIGEST = `0x${'ab'.repeat(32)}`;

test('remote signatures are those that the published wallet makes with the secret key', async (context) => {
  const app = await openApp(context);
  const published = await app.launch();
  const secretKey = app.keys.app.key.hex;
  const ed25519 = fromSecretKey(secretKey, { role: 3 });
  const wallets = { app: ed25519, permanent: ed25519, ethereum: fromSecretKey(secretKey.slice(0, 66), 'ethereum') };

  for (const [name, local] of Object.entries(wallets)) {
    expect(await published('publicKey', name)).toBe(local.publicKey);
    const inputs = [['日本'], [''], [Buffer.of(0, 1)], [DIGEST, false], ['x', true, 'base58'], ['x', true, 'base64']];
    for (const args of inputs) expect(await published('wallet', name, 'sign', ...args)).toBe(await local.sign(...args));

    for (const version of ['1.0.0', '1.1.0']) {
      const token = await published('wallet', name, 'signJWT', { role: 'owner' }, true, version);
      expect(await Jwt.verify(token, local.publicKey)).toBe(true);
      expect(Jwt.decode(token)).toMatchObject({ role: 'owner', iss: `did:abt:${local.address}` });
    }
    expect((await published('wallet', name, 'signJWT', {}, false)).split('.')).toHaveLength(2);
  }
  for (const args of [['日本'], [DIGEST], [DIGEST, false]]) {
    expect(await published('wallet', 'ethereum', 'signETH', ...args)).toBe(await wallets.ethereum.signETH(...args));
  }
  for (const [sub, type, index] of [['email|a@a.test'], [app.keys.app.did, 'eth', 7], ['x', { role: 3 }, 1]]) {
    expect(await published('derive', sub, type, index)).toEqual(fromAppDid(sub, secretKey, type, index).toJSON());
  }
  await expect(published('derive', 'x', 'passkey')).rejects.toThrow('Blockyard lacks wallets of the type "passkey"');
});

test('getBlocklet answers, and the caller of anything else learns what is missing', async (context) => {
  const app = await openApp(context);
  const published = await app.launch();
  expect((await published('service', 'getBlocklet')).blocklet.appPid).toBe(app.keys.app.did);
  expect((await published('service', 'getComponent', didFromName('published'))).mountPoint).toBe('/published');

  await expect(published('service', 'getUsers', {})).rejects.toThrow('Blockyard does not support getUsers.');
  await expect(published('service', 'createRole', { name: 'x' })).rejects.toThrow('does not support createRole.');
  await expect(published('service', 'getTrustedDomains')).rejects.toThrow(/Blockyard lacks GET .*getTrustedDomains/);
  await expect(published('publish', 'photo.added', { data: { object: {} } })).rejects.toThrow(
    'cannot publish photo.added',
  );
  const note = { title: 'Hello', body: 'there' };
  await expect(published('notify', app.keys.app.did, note)).rejects.toThrow('Blockyard lacks notifications');
  expect(app.refused()).toEqual([]);
});

test.for([false, true])('__blocklet__.js comes from the gateway (with a proxy: %s)', async (hasProxy, context) => {
  const app = await openApp(context);
  const proxyPort = await serve(context, (_, response) => response.end('{"from": "the proxy"}'));
  const published = await app.launch(hasProxy ? { https_proxy: `http://127.0.0.1:${proxyPort}` } : {});
  await expect
    .poll(async () => (await published('view')).blockletJs)
    .toBe('window.blocklet = {asked: "/published/__blocklet__.js?type=json"};');
  expect(app.refused()).toEqual([]);
});
