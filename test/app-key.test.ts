import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { didFromName } from '../src/identity/did.ts';
import { appKeyFile } from '../src/protocol/registry.ts';
import { appOf, getJson } from './support/apps.ts';
import { startHost } from './support/host.ts';

/** Runs the function that the path names, with the arguments in the body. */
const COMPONENT = `
import { createServer } from 'node:http';
import { json } from 'node:stream/consumers';
import toBlockletDid from '@blocklet/meta/lib/did';
import { decrypt, encrypt, signResponse, verifyResponse } from '@blocklet/sdk/security';
import { sign, verify } from '@blocklet/sdk/util/verify-sign';
import getWallet from '@blocklet/sdk/wallet';

const actions = { decrypt, encrypt, sign, signResponse, toBlockletDid, verify, verifyResponse };
actions.wallet = (type) => getWallet(type).toJSON();
actions.env = () => process.env;
createServer(async (req, res) => {
  try {
    const args = await json(req);
    res.end(JSON.stringify(actions[req.url.slice(1)](...args)));
  } catch (error) {
    res.end(JSON.stringify({ error: error.message }));
  }
}).listen(process.env.BLOCKLET_PORT);
`;

const HOOK = `require('node:fs').writeFileSync('address', require('@blocklet/sdk/wallet').getWallet().address);`;

function twoComponents() {
  const files = { 'package.json': '{"type":"module"}', 'one/hook.cjs': HOOK };
  return appOf({ one: { code: COMPONENT, scripts: { preInstall: 'node hook.cjs' } }, two: { code: COMPONENT } }, files);
}

async function start(app: string) {
  const host = await startHost(app);
  const [one, two] = ['one', 'two'].map(
    (name) =>
      (action: string, ...args: unknown[]) =>
        getJson(`${host.url}/${name}/${action}`, { method: 'POST', body: JSON.stringify(args) }),
  );
  return { host, one, two };
}

it("gives components and hooks the app's wallet, whose key is in no component's variables or plain file", async () => {
  const app = twoComponents();
  const { one, two } = await start(app);
  const [wallet, env] = [await one('wallet'), await one('env')];
  expect(wallet).toMatchObject({ address: env.BLOCKLET_APP_ID, pk: env.BLOCKLET_APP_PK });
  expect((await one('wallet', 'ethereum')).pk).toBe(env.BLOCKLET_APP_PK_ETH);
  expect(await two('wallet')).toEqual(wallet);
  expect(readFileSync(join(app, 'one/address'), 'utf8')).toBe(wallet.address);
  expect(await two('toBlockletDid', 'one')).toBe(env.BLOCKLET_COMPONENT_DID);

  const file = readFileSync(appKeyFile(env.BLOCKLET_APP_DATA_DIR, env.BLOCKLET_COMPONENT_DID), 'utf8');
  expect(JSON.stringify(env) + file).not.toContain(wallet.sk.slice(2, 66));
});

it("lets components verify each other's signatures, and share ciphertexts under a common password", async () => {
  const { one, two } = await start(twoComponents());
  const { BLOCKLET_APP_PK: appPk } = await one('env');
  for (const [sender, receiver] of [
    [one, two],
    [two, one],
  ]) {
    const signature = await sender('sign', { amount: 50 });
    expect(await receiver('verify', { amount: 50 }, signature)).toBe(true);
    expect(await receiver('verify', { amount: 50 }, signature, { appPk })).toBe(true);
    expect(await receiver('verify', { amount: 51 }, signature)).toBe(false);
    expect(await receiver('verifyResponse', await sender('signResponse', { id: 1 }))).toBe(true);
    expect(await receiver('decrypt', await sender('encrypt', 'text', 'common'), 'common')).toBe('text');
    expect((await receiver('decrypt', await sender('encrypt', 'text'))).error).toContain('the key is wrong');
  }
});

it('never signs with another key when the file is damaged, and has the same keys after a restart', async () => {
  const app = twoComponents();
  const first = await start(app);
  const [signature, encrypted] = [await first.one('sign', [1]), await first.one('encrypt', 'text')];
  writeFileSync(appKeyFile((await first.two('env')).BLOCKLET_APP_DATA_DIR, didFromName('two')), 'damaged');
  expect((await first.two('sign', [1])).error).toContain('Restart the host');
  await first.host.stop();

  const { one, two } = await start(app);
  expect([await two('sign', [1]), await one('decrypt', encrypted)]).toEqual([signature, 'text']);
});
