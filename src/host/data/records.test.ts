import { expect, test } from 'vitest';
import { openStore } from '../../../test/support/stores.ts';
import { migrate } from '../../store/migrate.ts';
import { ComponentRecords } from './component-records.ts';
import { createKeysOnce, readKeys, sealWith } from './keys.ts';
import { hostMigrations } from './schema.ts';
import { SettingRecords } from './setting-records.ts';

const seal = sealWith('the secret of a test');

async function open() {
  const db = await openStore();
  await migrate(db, 'host', hostMigrations);
  return db;
}

test('keys are made once, and only their own seal opens them', async () => {
  const db = await open();
  const make = () => createKeysOnce(db, seal).then(() => readKeys(db, seal, 'wrong seal'));
  const made = await Promise.all([make(), make(), make()]);
  expect(new Set(made.map(({ app }) => app.did)).size).toBe(1);
  await expect(readKeys(db, sealWith('another secret'), 'wrong seal')).rejects.toThrow('wrong seal');
});

test('settings keep any text, are sealed, and come in the order of their code points', async () => {
  const db = await open();
  const settings = new SettingRecords(db, seal);
  const values = { B: 'a\0b', _c: '', a: "'; -- 张 😀", b: 'plain to see' };
  await settings.set('zOne', 'b', 'earlier');
  await Promise.all(Object.entries(values).map(([name, value]) => settings.set('zOne', name, value)));
  await settings.set('zTwo', 'a', 'gone');
  await settings.delete('zTwo', 'a');

  expect(JSON.stringify(await settings.all())).toBe(JSON.stringify({ zOne: values }));
  expect(JSON.stringify(await db.selectFrom('settings').selectAll().execute())).not.toContain(values.b);
});

test('a removal keeps how far the data was migrated, and scripts that never ended leave a note', async () => {
  const records = new ComponentRecords(await open());
  const web = { did: 'zWeb', name: 'web', version: '2.0.0', migrated_to: '1.1.0' };
  await records.saveInstallation({ ...web, version: '1.0.0' });
  await records.saveInstallation(web);
  expect(await records.installationOf('zWeb')).toEqual(web);
  await records.markUninstalled('zWeb');
  expect(await records.installations()).toEqual([{ ...web, version: null }]);

  expect([await records.beginScripts('zWeb'), await records.beginScripts('zWeb')]).toEqual([true, false]);
  await records.endScripts('zWeb');
  expect(await records.beginScripts('zWeb')).toBe(true);
});
