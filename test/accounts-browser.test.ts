// The account pages in Chromium, against a real host.
import type { Page } from 'playwright-core';
import { expect, test } from 'vitest';
import { S as SERVICE, setupLink as setupLinkOf, withAuth } from './support/accounts.ts';
import { appOf, statusAt } from './support/apps.ts';
import { addAuthenticator, openPage, PHONE, seriousViolations, sidewaysOverflow } from './support/browser.ts';
import { startHost } from './support/host.ts';

const PASSWORD = ' correct horse 电池 ';
const OWNER = { name: 'The Owner', email: 'owner@example.com' };
const MEMBER = { name: 'A Member', email: 'member@example.com' };

const GREETER = `
require('node:http').createServer((req, res) => {
  res.setHeader('content-type', 'text/html');
  res.end('<title>App</title><h1>Hello, ' + (req.headers['x-user-role'] ?? 'visitor') + '</h1>');
}).listen(process.env.BLOCKLET_PORT);
`;

/** Anyone may see `/`, users `/private`, and owners `/staff`. Its `url` is on localhost, where passkeys work. */
async function startApp(root = {}, files = {}) {
  const components = {
    private: { code: GREETER, ...withAuth({ blockUnauthenticated: true }) },
    staff: { code: GREETER, ...withAuth({ whoCanAccess: 'owner' }) },
  };
  const dir = appOf(components, { 'index.js': GREETER, ...files }, { title: 'Atlas', main: 'index.js', ...root });
  const host = await startHost(dir);
  const setupLink = await setupLinkOf(host);
  const linkFrom = async (...words: string[]) => JSON.parse((await host.cli('users', ...words, '--json')).stdout).url;
  const url = new URL(setupLink).origin;
  return { host, url, setupLink, linkFrom, login: `${url}${SERVICE}/login`, profile: `${url}${SERVICE}/user` };
}

const field = (page: Page, label: string) => page.getByLabel(label, { exact: true });
const press = (page: Page, name: string) => page.getByRole('button', { name, exact: true }).click();
const see = (page: Page, text: string) => page.getByText(text).first().waitFor();
const seeHeading = (page: Page, name: string) => page.getByRole('heading', { name, exact: true }).waitFor();
const seeAlert = (page: Page, hasText: string) => page.getByRole('alert').filter({ hasText }).waitFor();
const focusedName = (page: Page) => page.evaluate('document.activeElement.name');
const themeOf = (page: Page) => page.locator('html').getAttribute('data-theme');

async function join(page: Page, link: string, { name, email }: typeof OWNER, { passkey = false } = {}) {
  await page.goto(link);
  await field(page, 'Name').fill(name);
  await field(page, 'E-mail').fill(email);
  if (!passkey) await field(page, 'Password').fill(PASSWORD);
  await press(page, passkey ? 'Use a passkey instead' : 'Create account');
  await see(page, 'Hello, ');
}

async function signIn(page: Page, email: string, password = PASSWORD) {
  await field(page, 'E-mail').fill(email);
  await field(page, 'Password').fill(password);
  await page.keyboard.press('Enter');
}

async function signOut(page: Page) {
  await page.goto(new URL(`${SERVICE}/user`, page.url()).href);
  await press(page, 'Sign out');
  await seeHeading(page, 'Sign in');
}

/** In both themes. */
async function expectUsable(page: Page) {
  expect(await sidewaysOverflow(page)).toBe(0);
  for (const colorScheme of ['dark', 'light'] as const) {
    await page.emulateMedia({ colorScheme });
    await expect.poll(() => themeOf(page)).toBe(colorScheme);
    expect(await seriousViolations(page)).toEqual([]);
  }
}

test('the owner is created, adds a passkey, signs in with it and removes it', async (context) => {
  const page = await openPage(context);
  const app = await startApp();
  const device = await addAuthenticator(page);
  await page.goto(app.login);
  await see(page, 'This app has no owner yet');
  await page.goto(app.setupLink);
  await seeHeading(page, 'Create the owner');
  expect(await page.title()).toBe('Create the owner · Atlas');
  await expectUsable(page);
  await join(page, app.setupLink, OWNER);
  await seeHeading(page, 'Hello, owner');

  await page.goto(app.profile);
  // This app has no menu, whose column the settings must not fall into.
  expect((await page.locator('form').first().boundingBox())?.width).toBeGreaterThan(600);
  await press(page, 'Add a passkey');
  await field(page, 'Passkey name').fill('Laptop');
  await expectUsable(page);
  await press(page, 'Create passkey');
  await see(page, 'Passkey added');
  expect(await device.passkeys()).toHaveLength(1);
  await press(page, 'Add a passkey');
  await press(page, 'Create passkey');
  await seeAlert(page, 'This device already has a passkey');
  await press(page, 'Cancel');
  await expectUsable(page);

  // Untouched, the device does not answer the e-mail field's suggestion.
  await device.setTouched(false);
  await signOut(page);
  await page.goto(`${app.url}/staff/`);
  await seeHeading(page, 'Sign in');
  const hasAsked = 'performance.getEntries().some(({ name }) => name.endsWith("/sign-in-options"))';
  await expect.poll(() => page.evaluate(hasAsked)).toBe(true);
  await page.route('**/sign-in-options', (route) => device.setTouched(true).then(() => route.continue()));
  await press(page, 'Sign in with a passkey');
  await seeHeading(page, 'Hello, owner');
  expect(page.url()).toBe(`${app.url}/staff/`);

  await page.goto(app.profile);
  await see(page, 'Last used');
  await press(page, 'Remove Laptop');
  await press(page, 'Remove');
  await see(page, 'No passkeys yet');
  await signOut(page);
  await seeAlert(page, 'That passkey was not accepted');
});

test('a member joins by invitation, signs out and in, and returns to the page they asked for', async (context) => {
  const page = await openPage(context);
  const app = await startApp();
  const invitation = await app.linkFrom('invite');
  await page.goto(invitation);
  await see(page, 'Your role: Member');
  await join(page, invitation, MEMBER);
  await seeHeading(page, 'Hello, member');
  await signOut(page);

  const wanted = `${app.url}/private/a%20b?x=1&y=%E7%85%A7`;
  await page.goto(wanted);
  await seeHeading(page, 'Sign in');
  expect(await focusedName(page)).toBe('email');
  await signIn(page, MEMBER.email, PASSWORD.trim());
  await seeAlert(page, 'The e-mail or password is wrong.');
  await expectUsable(page);
  await signIn(page, ' Member@Example.com ');
  await seeHeading(page, 'Hello, member');
  expect(page.url()).toBe(wanted);

  await page.goto(`${app.login}?redirect=/private/`);
  expect(page.url()).toBe(`${app.url}/private/`);
  await page.goto(`${app.login}?redirect=//elsewhere.invalid/`);
  expect(page.url()).toBe(`${app.url}/`);

  await page.goto(invitation);
  await seeHeading(page, 'This link no longer works');
  await expectUsable(page);
});

test('someone whose role is refused can switch to another account', async (context) => {
  const page = await openPage(context);
  const app = await startApp();
  await join(page, app.setupLink, OWNER);
  await join(page, await app.linkFrom('invite'), MEMBER);

  expect((await page.goto(`${app.url}/staff/report`))?.status()).toBe(403);
  await seeHeading(page, 'You do not have access');
  await see(page, MEMBER.email);
  await expectUsable(page);
  await page.getByRole('link', { name: 'Switch account' }).click();
  await signIn(page, OWNER.email);
  await seeHeading(page, 'Hello, owner');
  expect(page.url()).toBe(`${app.url}/staff/report`);
});

test('with a passkey alone, a user joins, keeps it, sets a password and is reset', async (context) => {
  const page = await openPage(context);
  const app = await startApp();
  await addAuthenticator(page);
  await join(page, await app.linkFrom('invite'), MEMBER, { passkey: true });
  await page.goto(app.profile);
  await page.getByRole('button', { name: /^Remove Chrome/ }).click();
  await press(page, 'Remove');
  await seeAlert(page, 'This is your only way to sign in');
  await page.keyboard.press('Escape');
  await field(page, 'New password').fill(PASSWORD);
  await press(page, 'Set password');
  await field(page, 'Current password').waitFor();

  const link = await app.linkFrom('reset', MEMBER.email);
  await press(page, 'Save');
  await seeAlert(page, 'You have been signed out. Sign in again');
  await page.goto(link);
  await seeHeading(page, 'Reset your password');
  expect(await field(page, 'E-mail').inputValue()).toBe(MEMBER.email);
  await expectUsable(page);
  await press(page, 'Use a passkey instead');
  await seeHeading(page, 'Hello, member');

  // The browser suggests the passkey, and this device accepts at once.
  await page.context().clearCookies();
  await page.goto(`${app.url}/private/`);
  await seeHeading(page, 'Hello, member');

  await page.goto(await app.linkFrom('reset', MEMBER.email));
  await field(page, 'New password').fill('another password');
  await press(page, 'Save and sign in');
  await seeHeading(page, 'Hello, member');
});

test('the profile is edited on a phone, and names stay text', async (context) => {
  const page = await openPage(context, PHONE);
  const navigation = [
    { title: { en: 'Orders', zh: '订单' }, link: '/orders', section: 'userCenter' },
    { title: 'Audit', link: '/audit', section: 'userCenter', role: ['admin'] },
    { title: 'Blog', link: '/blog' },
  ];
  const title = '</title></script><b>Atlas';
  const logo = '<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 2 2"><circle cx="1" cy="1" r="1"/></svg>';
  const app = await startApp({ title, navigation, logo: 'logo.svg' }, { 'logo.svg': logo });
  await join(page, app.setupLink, OWNER);
  await page.goto(app.profile);
  await seeHeading(page, OWNER.name);
  expect(await page.title()).toBe(`Your account · ${title}`);
  expect(await page.getByRole('navigation').getByRole('link').allTextContents()).toEqual(['Your account', 'Orders']);

  const name = `<img src=x>${'W'.repeat(80)}`;
  await field(page, 'Name').fill(name);
  await field(page, 'Picture').fill('javascript:alert(1)');
  await press(page, 'Save');
  await seeAlert(page, 'Enter an address that starts with https://');
  expect(await focusedName(page)).toBe('avatar');
  await field(page, 'Picture').fill(`${SERVICE}/blocklet/logo`);
  await press(page, 'Save');
  await seeHeading(page, name);
  expect(await page.locator(`img[src="${SERVICE}/blocklet/logo"]`).count()).toBe(2);

  await field(page, 'Current password').fill('not this one');
  await field(page, 'New password').fill('another password');
  await press(page, 'Change password');
  await seeAlert(page, 'That is not your current password.');
  await expectUsable(page);
  await field(page, 'Current password').fill(PASSWORD);
  await press(page, 'Change password');
  await see(page, 'Password saved');

  await field(page, 'Language').selectOption('zh');
  await press(page, 'Save');
  await page.getByRole('link', { name: '订单' }).waitFor();

  // The language follows the user to another browser, whose login then ends with the rest.
  const other = await openPage(context);
  await other.goto(app.profile);
  await signIn(other, OWNER.email, 'another password');
  await seeHeading(other, '个人资料');
  await press(page, '在所有设备上退出');
  await seeHeading(page, '登录');
  await other.reload();
  await seeHeading(other, '登录');
});

test('free sign-up explains what is wrong with a form, and with the connection', async (context) => {
  const page = await openPage(context, PHONE);
  const app = await startApp(withAuth({ allowSignUp: true }));
  await join(page, app.setupLink, OWNER);
  await page.context().clearCookies();
  await page.goto(`${app.url}/private/`);
  await page.getByRole('link', { name: 'Create one' }).click();

  await field(page, 'Password').fill('short');
  await press(page, 'Show password');
  expect(await field(page, 'Password').getAttribute('type')).toBe('text');
  await press(page, 'Create account');
  await seeAlert(page, 'Use 8 to 256 characters.');
  expect(await page.locator('[aria-invalid=true]').count()).toBe(3);
  expect(await focusedName(page)).toBe('fullName');
  await expectUsable(page);

  await field(page, 'Name').fill(MEMBER.name);
  await field(page, 'E-mail').fill(OWNER.email);
  await field(page, 'Password').fill(PASSWORD);
  await press(page, 'Create account');
  await seeAlert(page, 'This e-mail address cannot be used');
  await field(page, 'E-mail').fill(MEMBER.email);
  await page.context().setOffline(true);
  await press(page, 'Create account');
  await seeAlert(page, 'The app cannot be reached');
  await page.context().setOffline(false);
  await press(page, 'Create account');
  await seeHeading(page, 'Hello, guest');
  expect(page.url()).toBe(`${app.url}/private/`);
});

test('the language and the theme can be switched, and are kept', async (context) => {
  const page = await openPage(context, { locale: 'zh-CN', colorScheme: 'dark' });
  const app = await startApp();
  await page.goto(app.setupLink);
  await seeHeading(page, '创建所有者');
  await press(page, 'English');
  await seeHeading(page, 'Create the owner');
  await page.goto(`${app.url}${SERVICE}/join`);
  await seeHeading(page, 'By invitation only');

  await page.goto(`${app.login}?locale=zh`);
  await field(page, '邮箱').fill(OWNER.email);
  await field(page, '密码').fill(PASSWORD);
  await press(page, '登录');
  await seeAlert(page, '邮箱或密码不正确。');
  expect(await page.locator('html').getAttribute('lang')).toBe('zh');
  await press(page, 'English');
  await seeHeading(page, 'Sign in');

  const background = () => page.evaluate('getComputedStyle(document.body).backgroundColor');
  const dark = await background();
  expect(await themeOf(page)).toBe('dark');
  await press(page, 'Light theme');
  await page.reload();
  expect(await themeOf(page)).toBe('light');
  expect(await background()).not.toBe(dark);
  expect(await page.evaluate('localStorage.blocklet_theme_prefer')).toBe('light');
  await press(page, 'System theme');
  expect(await background()).toBe(dark);
});

test('on an IP address, a page leads to where passkeys work', async (context) => {
  const page = await openPage(context, PHONE);
  const app = await startApp();
  await page.goto(app.setupLink.replace(app.url, app.host.url));
  await see(page, 'Passkeys do not work on an IP address.');
  expect(await page.getByRole('button', { name: 'passkey' }).count()).toBe(0);
  await expectUsable(page);
  await page.getByRole('link', { name: 'Open this page at localhost' }).click();
  await page.getByRole('button', { name: 'passkey' }).waitFor();
  expect(page.url()).toBe(app.setupLink);
});

test('a page cannot be framed or cached, and only built files are served beside it', async () => {
  const { host } = await startApp();
  const { headers } = await fetch(`${host.url}${SERVICE}/login`, { method: 'HEAD' });
  expect(headers.get('content-security-policy')).toMatch(/^default-src 'none'; .*frame-ancestors 'none'/);
  expect(headers.get('content-security-policy')).not.toMatch(/unsafe|https?:/);
  expect(headers.get('cache-control')).toBe('no-store');
  expect(await statusAt(`${host.url}${SERVICE}/static/accounts.js`)).toBe(200);
  for (const name of ['absent.js', '..%2Fcli%2Fmain.js']) {
    expect(await statusAt(`${host.url}${SERVICE}/static/${name}`)).toBe(404);
  }
});
