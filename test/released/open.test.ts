// Data that an earlier release stored opens, whole, in this one.
import { cpSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { signIn } from '../support/accounts.ts';
import { getJson } from '../support/apps.ts';
import { tempFolder } from '../support/folders.ts';
import { blockyard, startHost } from '../support/host.ts';
import { copyOfApp, RELEASED, UPLOADED_TEXT } from './fixtures.ts';

describe.for(readdirSync(RELEASED).filter((name) => name.startsWith('format-')))('%s', (format) => {
  const stored = (name: string) => join(RELEASED, format, name);
  const generated = JSON.parse(readFileSync(stored('generated.json'), 'utf8'));

  async function expectWhole(app: string) {
    const host = await startHost(app);
    for (const role of ['owner', 'member']) {
      expect((await signIn(host.url, `${role}@example.com`)).user).toMatchObject({ did: generated[role], role });
    }
    expect(await getJson(`${host.url}/shop/report/${generated.member}`)).toEqual({
      appAddress: generated.appAddress,
      apiKey: 'a secret of the shop',
      note: '相册 for Zoë',
      installs: 'installed\n',
      usage: [
        ['film-2', 'requires_action', '2999999999999999999', '1000000000000000001'],
        ['film-1', 'processed', '7000000000000000001', '0'],
      ],
    });
    expect(await getJson(`${host.url}/shop/repeat/${generated.member}`)).toBe(409);
    expect((await host.cli('billing', 'verify')).stdout).toContain('agrees with the ledger');
    expect(await (await fetch(`${host.url}/shop/uploads/${generated.upload}`)).text()).toBe(UPLOADED_TEXT);

    await expect.poll(() => getJson(`${host.url}/mail/`)).toEqual(['waiting: tea']);
    await host.cli('events', 'replay', 'mail');
    await expect.poll(() => getJson(`${host.url}/mail/`)).toEqual(['waiting: tea', 'failing: tea']);
  }

  test('the data folder opens', async () => {
    const app = copyOfApp();
    cpSync(stored('data'), join(app, '.blockyard'), { recursive: true });
    await expectWhole(app);
  });

  test('the backup is restored', async () => {
    const [app, archive] = [copyOfApp(), join(tempFolder(), 'backup.tar')];
    writeFileSync(archive, gunzipSync(readFileSync(stored('backup.tar.gz'))));
    expect(await blockyard(['restore', archive, '--app', app])).toMatchObject({ code: 0 });
    await expectWhole(app);
  });
});
