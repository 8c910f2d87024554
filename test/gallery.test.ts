import { fileURLToPath } from 'node:url';
import { expect, test } from 'vitest';
import { invite } from './support/accounts.ts';
import { getJson, statusAt } from './support/apps.ts';
import { openPage, seriousViolations } from './support/browser.ts';
import { tempFolder } from './support/folders.ts';
import { startHost } from './support/host.ts';

const GALLERY = fileURLToPath(new URL('../examples/gallery', import.meta.url));

test('the gallery lists its pack through a signed call', async () => {
  const host = await startHost(GALLERY, { data: tempFolder() });
  expect(await statusAt(host.url)).toBe(200);
  const { photos } = await getJson(`${host.url}/api/photos`);
  expect(photos).toHaveLength(8);
  expect(await statusAt(host.url + photos[0].url)).toBe(200);
  expect(await statusAt(`${host.url}/library/api/photos`)).toBe(401);

  const page = await fetch(host.url + photos[0].page, { headers: { accept: 'text/html', cookie: 'login_token=a' } });
  expect(await page.text()).toContain(`<title>${photos[0].title}</title>`);
  expect(page.headers.get('set-cookie')).toMatch(/^x-csrf-token=/);
  expect(await statusAt(`${host.url}/photos/missing`)).toBe(404);
  expect(await (await fetch(`${host.url}/sitemap.xml`)).text()).toContain(`<loc>${host.url}${photos[0].page}</loc>`);
});

test('the gallery shows who is signed in, and greets a member who joined while it was stopped', async (context) => {
  const page = await openPage(context);
  const host = await startHost(GALLERY, { data: tempFolder() });
  const newest = async () => (await getJson(`${host.url}/api/people`)).newest;
  const member = { fullName: '<b>New</b> Member', email: 'member@example.com', password: 'a long password' };

  await host.cli('component', 'stop', 'web');
  await invite(host, 'member', member);
  await host.cli('component', 'start', 'web');
  await expect.poll(newest).toEqual([member.fullName]);
  await host.cli('component', 'restart', 'web');

  await page.goto(`${host.url}/photos/open-sea`);
  await page.getByText(`Welcome to ${member.fullName}`).waitFor();
  await page.getByRole('link', { name: 'Sign in' }).click();
  await page.getByLabel('E-mail').fill(member.email);
  await page.getByLabel('Password', { exact: true }).fill(member.password);
  await page.keyboard.press('Enter');
  await page.getByRole('link', { name: member.fullName }).waitFor();
  expect(page.url()).toBe(`${host.url}/photos/open-sea`);
  expect(await seriousViolations(page)).toEqual([]);

  await host.cli('users', 'remove', member.email);
  await expect.poll(newest).toEqual([]);
});
