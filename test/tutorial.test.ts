// Follows docs/tutorial.md in a browser, with the app running throughout.
import { mkdirSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { expect, test } from 'vitest';
import { PASSWORD, S, setupLink, tokenIn } from './support/accounts.ts';
import { openPage } from './support/browser.ts';
import { tempFolder } from './support/folders.ts';
import { blockyard, startHost } from './support/host.ts';
import { commandsOf, makeEdits } from './support/tutorial.ts';

const RESTARTS = { timeout: 40_000, interval: 250 };

test('the tutorial works as written', { timeout: 180_000 }, async (context) => {
  const page = await openPage(context);
  const dir = tempFolder();
  mkdirSync(join(dir, 'node_modules'));
  symlinkSync(fileURLToPath(new URL('../node_modules/express', import.meta.url)), join(dir, 'node_modules/express'));

  const [init, [command, folder]] = commandsOf(1);
  expect((await blockyard(init, { cwd: dir })).code).toBe(0);
  const host = await startHost(join(dir, folder), { command });
  const { origin } = new URL(setupLink(host));
  const owner = { email: 'owner@example.com', fullName: 'Test Owner', password: PASSWORD };
  await page.request.post(`${origin}${S}/api/account/join`, { data: { ...owner, token: tokenIn(setupLink(host)) } });

  async function press() {
    await page.goto(origin);
    await page.getByRole('button', { name: 'Tell my fortune' }).click({ timeout: 2000 });
    return page.locator('output:not(:empty)').textContent({ timeout: 5000 });
  }

  makeEdits(dir, 2);
  await expect.poll(host.output, RESTARTS).toContain('teller: running at /teller');
  expect((await page.request.post(`${origin}/teller/fortunes`, { data: {} })).status()).toBe(403);

  makeEdits(dir, 3);
  await expect.poll(press, RESTARTS).toMatch(/^Test Owner, .+\.$/);

  makeEdits(dir, 4);
  await expect.poll(() => press().then(host.output), RESTARTS).toContain('Told: Test Owner, ');

  makeEdits(dir, 5);
  await expect.poll(press, RESTARTS).toMatch(/credit/);
  const { list } = await (await page.request.get(`${origin}/billing/api/meter-events`)).json();
  expect(list.map((event) => event.credit_consumed)).toEqual(['1', '1', '1']);
});
