import { readdirSync, readFileSync, rmSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { appOf, getJson, statusAt } from './support/apps.ts';
import { writeFiles } from './support/folders.ts';
import { blockyard, startHost } from './support/host.ts';

const SECRET = 'sk-live "1234"';
const environments = [
  { name: 'TOKEN', required: true, secure: true },
  { name: 'COLOUR', default: 'red' },
];
const code = `
const { env } = require('@blocklet/sdk/lib/config');
console.log('token is', env.TOKEN, JSON.stringify(env.TOKEN));
require('node:http').createServer((req, res) => res.end(JSON.stringify(env))).listen(process.env.BLOCKLET_PORT);`;

test('a required secret is asked for, stored sealed, and kept from logs and browsers', async () => {
  const dir = appOf({ a: { environments, code } });
  const refused = await blockyard(['start', dir, '--port', '0']);
  expect(refused).toMatchObject({ code: 1, stderr: expect.stringMatching(/blocklet.yml:4: .*config set a TOKEN/) });

  await blockyard(['config', 'set', 'a', 'TOKEN'], { cwd: dir, input: Buffer.from(`\uFEFF${SECRET}\r\n`, 'utf16le') });
  const host = await startHost(dir);
  expect(await getJson(`${host.url}/a/`)).toMatchObject({ TOKEN: SECRET, COLOUR: 'red' });
  expect(host.output()).toContain('token is [secret] \\"[secret]\\"');
  expect((await host.cli('config', 'list')).stdout).toMatch(/TOKEN +\[secret\]/);
  expect((await host.cli('config', 'get', 'a', 'TOKEN')).code).toBe(1);
  expect((await host.cli('config', 'get', 'a', 'TOKEN', '--reveal')).stdout).toBe(`${SECRET}\n`);
  const forBrowsers = await getJson(`${host.url}/a/__blocklet__.js?type=json`);
  expect([forBrowsers.COLOUR, forBrowsers.TOKEN]).toEqual(['red', undefined]);

  await host.stop();
  const files = readdirSync(host.data, { recursive: true }).map((name) => join(host.data, name));
  expect(files.filter((file) => statSync(file).isFile() && readFileSync(file).includes('sk-live'))).toEqual([]);
});

test('a running component sees a change at once, unless its preConfig hook objects', async () => {
  const scripts = { preConfig: 'test "$COLOUR" != pink' };
  const host = await startHost(appOf({ a: { environments: environments.slice(1), code, scripts } }));
  await host.cli('config', 'set', 'a', 'COLOUR', 'blue');
  await host.cli('config', 'set', 'a', 'prefs.size', '3');
  expect((await host.cli('config', 'set', 'a', 'COLOUR', 'pink')).stderr).toContain('preConfig hook exited');
  expect((await host.cli('config', 'set', 'a', 'COLOR', 'x')).stderr).toContain('Did you mean COLOUR?');
  expect(await getJson(`${host.url}/a/`)).toMatchObject({ COLOUR: 'blue', preferences: { size: 3 } });
  await host.cli('config', 'unset', 'a', 'COLOUR');
  expect(await getJson(`${host.url}/a/`)).toMatchObject({ COLOUR: 'red' });
});

test('the control port answers only those who can read the data folder', async () => {
  const host = await startHost(appOf({ a: {} }));
  const { port, token } = JSON.parse(readFileSync(join(host.data, 'control.json'), 'utf8'));
  const ask = (bearer) =>
    statusAt(`http://127.0.0.1:${port}/status`, { method: 'POST', headers: { authorization: `Bearer ${bearer}` } });
  expect([await ask('wrong'), await ask(token)]).toEqual([401, 200]);
});

test.each([
  ['a lost sealing key', (data) => rmSync(join(data, 'sealing.key')), 'sealing.key is missing'],
  ['a lost store', (data) => rmSync(join(data, 'host.db')), 'host.db is missing'],
  ['a damaged store', (data) => writeFiles(data, { 'host.db': 'x'.repeat(8192) }), 'It was left as it is'],
])('%s is refused, and no new keys are made', async (_, damage, message) => {
  const dir = appOf({ a: {} });
  const host = await startHost(dir);
  await host.stop();
  damage(host.data);
  expect(await blockyard(['start', dir, '--port', '0'])).toMatchObject({
    code: 1,
    stderr: expect.stringContaining(message),
  });
});
