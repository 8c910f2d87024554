import { mkdirSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import sharp from 'sharp';
import { expect, test, vi } from 'vitest';
import { invite, PASSWORD, Visitor } from './support/accounts.ts';
import { getJson, statusAt } from './support/apps.ts';
import { openPage, PHONE, seriousViolations, sidewaysOverflow } from './support/browser.ts';
import { tempFolder } from './support/folders.ts';
import { startHost } from './support/host.ts';
import { SECRET } from './support/photos/metadata.ts';
import { jpeg } from './support/photos/pictures.ts';

const GALLERY = fileURLToPath(new URL('../examples/gallery', import.meta.url));

// Each test starts four processes, and some start a browser and run axe on several pages.
vi.setConfig({ testTimeout: 240_000 });

const TUS = { 'tus-resumable': '1.0.0' };

function begin(visitor: Visitor, name: string, body: Buffer, headers = {}) {
  const declared = {
    'upload-length': String(body.length),
    'upload-metadata': `filename ${Buffer.from(name).toString('base64')}`,
  };
  return visitor.fetch('/library/uploads', { method: 'POST', headers: { ...TUS, ...declared, ...headers } });
}

function finish(visitor: Visitor, created: Response, body: Buffer, offset = 0) {
  const headers = { ...TUS, 'upload-offset': String(offset), 'content-type': 'application/offset+octet-stream' };
  return visitor.fetch(created.headers.get('location'), { method: 'PATCH', headers, body: body.subarray(offset) });
}

async function upload(visitor: Visitor, name: string, body: Buffer) {
  const created = await begin(visitor, name, body);
  return created.ok ? finish(visitor, created, body) : created;
}

async function creditOf(visitor: Visitor) {
  return (await (await visitor.fetch('/library/api/credit')).json()).remaining;
}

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
  await page.getByRole('link', { name: 'Sign in' }).click();
  await page.getByLabel('E-mail').fill(member.email);
  await page.getByLabel('Password', { exact: true }).fill(member.password);
  await page.keyboard.press('Enter');
  await page.getByRole('button', { name: member.fullName }).waitFor();
  expect(page.url()).toBe(`${host.url}/photos/open-sea`);
  expect(await seriousViolations(page)).toEqual([]);
  await page.getByRole('banner').getByRole('link', { name: 'Photos', exact: true }).click();
  await page.getByText(`Welcome to ${member.fullName}`).waitFor();

  await host.cli('users', 'remove', member.email);
  await expect.poll(newest).toEqual([]);
});

test('the pack can be removed and added while the gallery runs', async () => {
  const host = await startHost(GALLERY, { data: tempFolder() });
  const shown = async () => ({
    listed: (await getJson(`${host.url}/api/photos`)).photos.length,
    served: await statusAt(`${host.url}/library/packs/open-sea.svg`),
  });
  expect(await shown()).toEqual({ listed: 8, served: 200 });
  await host.cli('component', 'remove', 'landscapes');
  expect(await shown()).toEqual({ listed: 0, served: 404 });
  await host.cli('component', 'add', 'landscapes');
  expect(await shown()).toEqual({ listed: 8, served: 200 });
});

test("a member's photo is shown at once, without its location, until the member or an admin removes it", async () => {
  const host = await startHost(GALLERY, { data: tempFolder() });
  const [member, other, admin] = [await invite(host), await invite(host), await invite(host, 'admin')];
  const photos = async () => (await getJson(`${host.url}/api/photos`)).photos;

  const first = await (await upload(member, 'Über den Dächern.JPG', await jpeg(6))).json();
  expect(first).toMatchObject({ title: 'Über den Dächern', author: member.user.fullName });
  expect((await photos())[0]).toEqual(first);
  const served = Buffer.from(await (await fetch(host.url + first.url)).arrayBuffer());
  expect([served.includes(SECRET), (await sharp(served).metadata()).orientation]).toEqual([false, 6]);
  expect(await statusAt(host.url + first.page)).toBe(200);

  const second = await (await upload(member, 'Über den Dächern.JPG', await jpeg(8))).json();
  await host.cli('component', 'restart', 'library');
  expect((await photos()).slice(0, 2)).toEqual([second, first]);

  const remove = async (visitor: Visitor, { id }) =>
    (await visitor.fetch(`/library/api/photos/${id}`, { method: 'DELETE' })).status;
  expect([await remove(other, first), await remove(member, first), await remove(admin, second)]).toEqual([
    403, 204, 204,
  ]);
  expect([await statusAt(host.url + first.url), await remove(member, first), (await photos()).length]).toEqual([
    404, 404, 8,
  ]);
});

test('the gallery refuses strangers, forged requests, other files, and photos that cannot be cleaned', async () => {
  const host = await startHost(GALLERY, { data: tempFolder() });
  const member = await invite(host);
  const photo = await jpeg();
  const withoutToken = new Visitor(host.url);
  withoutToken.cookies.set('login_token', member.token);

  expect((await upload(new Visitor(host.url), 'a.jpg', photo)).status).toBe(401);
  expect((await upload(withoutToken, 'a.jpg', photo)).status).toBe(403);
  expect((await upload(member, 'a.jpg', Buffer.from('<svg xmlns="http://www.w3.org/2000/svg"/>'))).status).toBe(415);
  const damaged = await upload(member, 'a.jpg', photo.subarray(0, 200));
  expect([damaged.status, await damaged.text()]).toEqual([422, expect.stringContaining('The file is damaged')]);
  expect((await getJson(`${host.url}/api/photos`)).photos).toHaveLength(8);
  expect(await creditOf(member)).toBe(20);
});

test('a member is welcomed with credit once, and pays once for each photo that is taken', async () => {
  const host = await startHost(GALLERY, { data: tempFolder() });
  const welcomeWith = async (credits: string) => {
    await host.cli('config', 'set', 'library', 'WELCOME_CREDITS', credits);
    await host.cli('component', 'restart', 'library');
  };
  const photo = await jpeg();

  // Billing's own page shows the grant before the member has asked the gallery for anything.
  const first = await invite(host);
  const balances = async () => (await (await first.fetch('/billing/api/me')).json()).balances;
  await expect.poll(balances).toMatchObject([{ remaining: '20' }]);
  await welcomeWith('0');
  const member = await invite(host);
  expect((await begin(member, 'a.jpg', photo)).status).toBe(402);
  await welcomeWith('2');
  expect(await Promise.all([first, member, member].map(creditOf))).toEqual([20, 2, 2]);

  const created = await Promise.all(['a', 'b', 'c'].map((name) => begin(member, `${name}.jpg`, photo)));
  await host.cli('component', 'stop', 'billing');
  expect((await finish(member, created[0], photo)).status).toBe(503);
  await host.cli('component', 'start', 'billing');
  expect((await finish(member, created[0], photo, photo.length - 1)).status).toBe(200);

  // The last credit is taken, and then the catalogue cannot be written.
  const files = readdirSync(host.data, { recursive: true, encoding: 'utf8' });
  const catalogue = join(
    host.data,
    files.find((file) => file.endsWith('/catalogue')),
  );
  rmSync(catalogue, { recursive: true });
  writeFileSync(catalogue, '');
  expect([(await finish(member, created[1], photo)).status, await creditOf(member)]).toEqual([500, 0]);
  rmSync(catalogue);
  mkdirSync(catalogue);
  expect((await finish(member, created[1], photo, photo.length - 1)).status).toBe(200);

  const late = await finish(member, created[2], photo);
  expect([late.status, await late.text()]).toEqual([402, expect.stringContaining('You have no credits left.')]);
  const kept = readdirSync(join(dirname(catalogue), 'uploads'), { recursive: true, encoding: 'utf8' });
  const stored = (response: Response) =>
    kept.some((file) => file.includes(response.headers.get('location').slice(-36)));
  expect(created.map(stored)).toEqual([true, true, false]);
  expect(await balances()).toMatchObject([{ remaining: '20' }]);
  expect((await (await member.fetch('/billing/api/me')).json()).balances).toMatchObject([
    { remaining: '0', pending: '0' },
  ]);
});

test("an upload that gets a deleted photo's id is paid for anew", async () => {
  const host = await startHost(GALLERY, { data: tempFolder() });
  const member = await invite(host);
  const photo = await jpeg();
  async function add() {
    const created = await begin(member, 'a.jpg', photo, { 'idempotency-key': 'same' });
    return (await (await finish(member, created, photo)).json()).id;
  }

  const id = await add();
  await member.fetch(`/library/api/photos/${id}`, { method: 'DELETE' });
  expect([await add(), await creditOf(member)]).toEqual([id, 18]);
});

test('a member uploads a photo, sees it at once, runs out of credit, and deletes it in the dashboard', async (context) => {
  const page = await openPage(context);
  const host = await startHost(GALLERY, { data: tempFolder() });
  await host.cli('config', 'set', 'library', 'WELCOME_CREDITS', '2');
  await host.cli('component', 'restart', 'library');
  const member = await invite(host);
  const { user } = member;
  await upload(await invite(host), 'Not mine.jpg', await jpeg());
  await page.goto(host.url);
  await page.getByRole('button', { name: 'Sign in to add photos' }).click();
  await page.getByLabel('E-mail').fill(user.email);
  await page.getByLabel('Password', { exact: true }).fill(PASSWORD);
  await page.keyboard.press('Enter');

  async function choose(files) {
    await page.getByRole('button', { name: 'Add photos' }).click();
    const chooser = page.waitForEvent('filechooser');
    await page.getByRole('button', { name: 'Choose files' }).click();
    await (await chooser).setFiles(files);
  }
  await page.getByRole('link', { name: '2 credits left' }).waitFor();
  await choose([
    { name: '<i>Harbour.jpg', mimeType: 'image/jpeg', buffer: await jpeg(6) },
    { name: 'notes.jpg', mimeType: 'image/jpeg', buffer: Buffer.from('No picture') },
    { name: 'notes.txt', mimeType: 'text/plain', buffer: Buffer.from('No picture') },
  ]);
  await page.getByText('notes.txt was not added. Allowed: JPEG, PNG, WEBP, AVIF.').waitFor();
  await page.getByText('This file is text/plain.').waitFor();
  await page.getByText('1 of 2 uploaded').waitFor();
  expect(await seriousViolations(page)).toEqual([]);
  await page.keyboard.press('Escape');

  const photos = page.getByRole('main').getByRole('listitem');
  expect(await photos.first().textContent()).toBe(`<i>Harbour${user.fullName}`);
  // Stored 24 by 16, and turned by its orientation.
  const image = photos.first().locator('img');
  await expect.poll(() => image.evaluate((each) => [each.naturalWidth, each.naturalHeight])).toEqual([16, 24]);
  await page.getByRole('link', { name: '1 credit left' }).waitFor();
  expect(await seriousViolations(page)).toEqual([]);

  // Deleting a photo gives no credit back.
  const other = await (await upload(member, 'Other.jpg', await jpeg())).json();
  await member.fetch(`/library/api/photos/${other.id}`, { method: 'DELETE' });
  await page.reload();
  await choose([{ name: 'One too many.jpg', mimeType: 'image/jpeg', buffer: await jpeg() }]);
  await page.getByText('You have no credits left.').waitFor();
  await page.keyboard.press('Escape');
  expect(await seriousViolations(page)).toEqual([]);
  await page.getByRole('link', { name: 'No credits left' }).click();
  await page.getByText('Photo uploads').first().waitFor();
  await page.goBack();

  await page.getByRole('banner').getByRole('link', { name: 'My photos' }).click();
  await page.getByText('1 photo', { exact: true }).waitFor();
  expect(await page.getByRole('link', { name: 'All uploads' }).count()).toBe(0);
  expect(await seriousViolations(page)).toEqual([]);
  await page.getByRole('button', { name: 'Delete' }).click();
  expect(await seriousViolations(page)).toEqual([]);
  await page.getByRole('dialog').getByRole('button', { name: 'Delete' }).click();
  await page.getByText('No photos yet.').waitFor();
  expect((await getJson(`${host.url}/api/photos`)).photos[0].title).toBe('Not mine');
});

test('every page fits a phone, in Chinese and in the dark', async (context) => {
  const page = await openPage(context, { ...PHONE, colorScheme: 'dark' });
  const host = await startHost(GALLERY, { data: tempFolder() });
  const admin = await invite(host, 'admin');
  await upload(await invite(host), `${'Long'.repeat(25)}.jpg`, await jpeg());
  await page.context().addCookies([...admin.cookies].map(([name, value]) => ({ name, value, url: host.url })));

  const pages = {
    '/': 'Open sea',
    '/photos/open-sea': '更多照片',
    '/photos/x': '没有这张照片',
    '/dashboard/all': '1 张照片',
  };
  for (const [path, text] of Object.entries(pages)) {
    await page.goto(`${host.url}${path}?locale=zh`);
    await page.getByText(text).waitFor();
    expect([path, await seriousViolations(page), await sidewaysOverflow(page)]).toEqual([path, [], 0]);
  }
});
