import { join } from 'node:path';
import { expect, test } from 'vitest';
import { getJson, statusAt } from './support/apps.ts';
import { tempFolder } from './support/folders.ts';
import { blockyard, startHost } from './support/host.ts';

test('init makes an app that serves a page and makes a signed call, with nothing installed', async () => {
  const dir = join(tempFolder(), 'Café Démo');
  expect((await blockyard(['init', dir])).code).toBe(0);
  const host = await startHost(dir);
  expect(await (await fetch(host.url)).text()).toContain('<h1>cafe-demo</h1>');
  expect(await getJson(`${host.url}/api/greeting`)).toEqual({ greeting: 'Hello from the greeter' });
  expect(await statusAt(`${host.url}/greeter/greeting`)).toBe(400);
  expect(await statusAt(`${host.url}//`)).toBe(404);
});

test('init overwrites nothing', async () => {
  const dir = tempFolder({ 'index.html': 'mine' });
  expect(await blockyard(['init', dir])).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('already has index.html'),
  });
});
