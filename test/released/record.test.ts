// Not run with the others. `npm run record-data` adds a folder of what this commit stores, which is then never changed.
import { cpSync, existsSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { createOwner, invite } from '../support/accounts.ts';
import { getJson } from '../support/apps.ts';
import { tempFolder } from '../support/folders.ts';
import { startHost } from '../support/host.ts';
import { begin, named, patch } from '../support/uploads.ts';
import { copyOfApp, RELEASED, UPLOADED_TEXT } from './fixtures.ts';

const REMADE_AT_EACH_START = ['logs', 'cache', 'host.lock', '.gitignore', 'app/.config'];

async function upload(url: string) {
  const address = await begin(`${url}/shop/uploads`, UPLOADED_TEXT.length, named('a.txt'));
  return (await (await patch(address, 0, UPLOADED_TEXT)).json()).id;
}

test('record the stored formats', async () => {
  const host = await startHost(copyOfApp(), { env: { IS_RECORDING: '1', BLOCKYARD_EVENT_ATTEMPTS: '1' } });
  const shop = (action: string) => getJson(`${host.url}/shop/${action}`);
  const [owner, member] = [await createOwner(host), await invite(host, 'member', { email: 'member@example.com' })];
  await host.cli('config', 'set', 'shop', 'API_KEY', 'a secret of the shop');
  await shop(`stock/${member.user.did}`);
  for (const id of ['failing', 'handled']) await shop(`order/${id}`);
  await expect.poll(() => getJson(`${host.url}/mail/`)).toEqual(['handled: tea']);
  await host.cli('component', 'stop', 'mail');
  await shop('order/waiting');
  await expect.poll(async () => JSON.stringify(await shop(`report/${member.user.did}`))).toContain('requires_action');
  const { appAddress } = await shop(`report/${member.user.did}`);
  const generated = { appAddress, owner: owner.user.did, member: member.user.did, upload: await upload(host.url) };
  const archive = join(tempFolder(), 'backup.tar');
  expect((await host.cli('backup', archive)).code).toBe(0);
  expect(await host.stop()).toBe(0);

  const target = join(
    RELEASED,
    `format-${readdirSync(RELEASED).filter((name) => name.startsWith('format-')).length + 1}`,
  );
  expect(existsSync(target)).toBe(false);
  mkdirSync(target);
  for (const name of REMADE_AT_EACH_START) rmSync(join(host.data, name), { recursive: true, force: true });
  cpSync(host.data, join(target, 'data'), { recursive: true });
  writeFileSync(join(target, 'backup.tar.gz'), gzipSync(readFileSync(archive)));
  writeFileSync(join(target, 'generated.json'), `${JSON.stringify(generated, null, 2)}\n`);
});
