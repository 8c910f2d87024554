// The owner's console in Chromium, against a real host.
import type { BrowserContextOptions, Page } from 'playwright-core';
import { afterAll, beforeAll, expect, type TestContext, test } from 'vitest';
import { createOwner, invite, join, S, type Visitor } from './support/accounts.ts';
import { statusAt } from './support/apps.ts';
import { openPage, PHONE, seriousViolations, sidewaysOverflow } from './support/browser.ts';
import { busComponent, shopApp } from './support/events.ts';
import { forAllTests } from './support/folders.ts';

const CONSOLE = `${S}/admin`;
const MARKUP = '<img src=x onerror=alert(1)>';
const MAILER = busComponent(`EventBus.subscribe(({ id }) => {
  if (id.startsWith('bad') && !globalThis.isMended) throw new Error('No stamp ${MARKUP}');
  if (id === 'telling') throw new Error('Refused: ' + require('@blocklet/sdk/lib/config').env.API_TOKEN);
  if (id.startsWith('bad')) note(id);
});`);
const ENVIRONMENTS = [
  { name: 'GREETING', description: 'The first line of a mail', default: 'Hello' },
  { name: 'API_TOKEN', description: 'For the mail server', secure: true, shared: false },
];
const ONE_ATTEMPT = { BLOCKYARD_EVENT_ATTEMPTS: '1' };

const app = forAllTests(() => shopApp({ mail: { code: MAILER, title: 'Mail', environments: ENVIRONMENTS } }));
let host: Awaited<ReturnType<typeof app.start>>;
let owner: Visitor;

beforeAll(async () => {
  host = await app.start({ keep: true, env: ONE_ATTEMPT });
  owner = await createOwner(host);
});
afterAll(() => host?.stop());

async function open(test: TestContext, who: Visitor, path: string, options?: BrowserContextOptions) {
  const page = await openPage(test, options);
  await page.context().addCookies([...who.cookies].map(([name, value]) => ({ name, value, url: host.url })));
  await page.goto(host.url + CONSOLE + path);
  return page;
}

const button = (page: Page, name: string) => page.getByRole('button', { name, exact: true });
const press = (page: Page, name: string) => button(page, name).click();
const follow = (page: Page, name: string) => page.getByRole('main').getByRole('link', { name, exact: true }).click();
const see = (page: Page, text: string) => page.getByRole('main').getByText(text).first().waitFor();
const row = (page: Page, hasText: string) => page.getByRole('row').filter({ hasText });
const dialogField = (page: Page, label: string) => page.getByRole('dialog').getByLabel(label, { exact: true });
const setting = (name: string) => host.run('mail', `require('@blocklet/sdk/lib/config').env.${name}`);

test('the page is for owners and admins, cannot be framed, and gets its script compressed', async (test) => {
  expect(host.output()).toContain(host.url.replace('127.0.0.1', 'localhost') + CONSOLE);
  const { headers } = await owner.fetch(`${CONSOLE}/users`);
  expect(headers.get('content-security-policy')).toMatch(/^default-src 'none'; script-src 'self';.*ancestors 'none'/);
  expect(headers.get('content-security-policy')).not.toContain('unsafe');
  const script = await owner.fetch(`${S}/static/console.js`, { method: 'HEAD', headers: { 'accept-encoding': 'br' } });
  expect(script.headers.get('content-encoding')).toBe('br');

  const page = await open(test, await invite(host, 'member'), '');
  expect((await page.reload())?.status()).toBe(403);
  expect(await page.locator('#console').count()).toBe(0);
  expect(await page.evaluate(`fetch('${S}/api/admin/overview').then(({ status }) => status)`)).toBe(403);

  await page.context().clearCookies();
  await page.goto(`${host.url}${CONSOLE}/users`);
  expect(new URL(page.url()).searchParams.get('redirect')).toBe(`${CONSOLE}/users`);
});

test('a component is stopped and started by keyboard, and the back button works', async (test) => {
  const page = await open(test, owner, '/components');
  await follow(page, 'Mail');
  await page.getByRole('heading', { name: 'Mail', exact: true }).waitFor();
  await button(page, 'Stop: Mail').press('Enter');
  await page.getByRole('dialog', { name: 'Stop Mail?' }).waitFor();
  await page.keyboard.press('Escape');
  await page.getByRole('dialog').waitFor({ state: 'detached' });
  expect((await host.statusOf('mail')).status).toBe('running');

  for (const key of ['Enter', 'Tab', 'Enter']) await page.keyboard.press(key);
  await button(page, 'Start: Mail').waitFor();
  expect(await statusAt(`${host.url}/mail/`)).toBe(503);
  await page.getByRole('dialog').waitFor({ state: 'detached' });
  await page.keyboard.press('Enter');
  await see(page, 'Mail has started.');
  expect(await host.run('mail', '1 + 1')).toBe(2);

  await page.goBack();
  await row(page, 'Mail').getByText('Running').waitFor();
});

test('logs arrive live as plain text, can be filtered and held, and are bounded', async (test) => {
  const page = await open(test, owner, '/components/mail/logs');
  const lines = page.locator('.log-text');
  const print = (text: string) => host.run('mail', `console.log(${JSON.stringify(text)})`);
  await see(page, 'Live');
  await print(`\x1b[31mred\x1b[0m ${MARKUP}\nother`);
  await see(page, 'other');
  await page.getByRole('searchbox').fill('RED <');
  expect(await lines.allTextContents()).toEqual([`red ${MARKUP}`]);
  await page.getByRole('searchbox').fill('');

  for (const batch of ['a', 'b', 'c']) {
    await print(Array.from({ length: 400 }, (_, index) => `${batch}-line ${index}`).join('\n'));
    await see(page, `${batch}-line 399`);
  }
  expect(await lines.count()).toBe(1000);

  await page.getByRole('log').press('Home');
  await see(page, 'Paused');
  await print('while held');
  await press(page, 'Follow');
  await see(page, 'while held');
});

test('a setting is changed and removed, and a secret never comes back', async (test) => {
  const page = await open(test, owner, '/components/mail/settings');
  for (const [name, value] of [
    ['GREETING', MARKUP],
    ['API_TOKEN', 'first line\nsk-second-line'],
  ]) {
    await press(page, `Edit: ${name}`);
    await dialogField(page, 'Value').fill(value);
    await page.keyboard.press('Enter');
    await see(page, `${name} is saved.`);
    await expect.poll(() => setting(name)).toBe(value);
  }
  await row(page, 'GREETING').getByText(MARKUP).waitFor();
  await row(page, 'API_TOKEN').getByText('Secret').waitFor();
  await press(page, 'Edit: API_TOKEN');
  expect(await dialogField(page, 'Value').inputValue()).toBe('');
  expect(await page.content()).not.toContain('sk-second-line');
  await press(page, 'Cancel');

  await press(page, 'Remove: GREETING');
  await press(page, 'Remove');
  await row(page, 'GREETING').getByText('Hello').waitFor();
});

test('a user is invited, found, given a role, reset and removed', async (test) => {
  const page = await open(test, owner, '/users', { permissions: ['clipboard-read', 'clipboard-write'] });
  await press(page, 'Invite');
  await dialogField(page, 'E-mail address').fill(owner.user.email);
  await press(page, 'Create link');
  await see(page, 'This address has an account already.');
  await dialogField(page, 'E-mail address').fill('new@example.com');
  await press(page, 'Create link');
  await press(page, 'Copy');
  await button(page, 'Copied').waitFor();
  const link = await page.evaluate<string>('navigator.clipboard.readText()');
  await page.keyboard.press('Escape');
  const user = await join(host.url, link, { email: 'new@example.com', fullName: MARKUP });

  await page.getByLabel('Search by name or e-mail').fill('new@');
  await see(page, '1 user');
  await press(page, `Change role: ${MARKUP}`);
  await dialogField(page, 'Role').selectOption('Admin');
  await press(page, 'Save');
  await row(page, MARKUP).getByText('Admin', { exact: true }).waitFor();
  expect((await user.api('GET /api/account')).body.user.role).toBe('admin');

  await press(page, `Reset sign-in: ${MARKUP}`);
  await press(page, 'Reset sign-in');
  expect(await dialogField(page, 'Link').inputValue()).toContain('/reset#token=');
  expect((await user.api('GET /api/account')).status).toBe(401);
  await page.keyboard.press('Escape');
  await press(page, `Remove: ${MARKUP}`);
  await press(page, 'Remove');
  await see(page, 'No user matches');
});

test('an admin is offered nothing about owners, and loses the page with the role or the login', async (test) => {
  const admin = await invite(host, 'admin', { fullName: 'An Admin' });
  const page = await open(test, admin, '/users');
  await press(page, 'Change role: An Admin');
  expect(await dialogField(page, 'Role').getByRole('option').allTextContents()).not.toContain('Owner');
  await press(page, 'Cancel');
  expect(await row(page, owner.user.email).getByRole('cell').count()).toBe(5);
  expect(await row(page, owner.user.email).getByRole('button').count()).toBe(0);

  await owner.api(`PUT /api/admin/users/${admin.user.did}/role`, { role: 'member' });
  await see(page, 'you are no longer one');
  expect(await page.getByRole('table').count()).toBe(0);
  await admin.api('POST /api/account/sign-out', {});
  await see(page, 'Your sign-in has ended.');
  await page.getByRole('main').getByRole('button', { name: 'Sign in' }).click();
  await page.waitForURL((url) => url.searchParams.get('redirect') === `${CONSOLE}/users`);
});

test('users come a page at a time, and a page past the end leads to the last', async (test) => {
  for (let count = 0; count < 21; count++) {
    const { body } = await owner.api('POST /api/admin/invitations', { role: 'reader' });
    await join(host.url, body.url, { fullName: `Reader ${count}` });
  }
  const page = await open(test, owner, '/users?role=reader&page=9');
  await see(page, 'Page 2 of 2');
  expect(await row(page, 'reader').count()).toBe(1);
  await press(page, 'Previous');
  await see(page, 'Page 1 of 2');
  expect(await row(page, 'reader').count()).toBe(20);
});

test('events stream in, and a dead letter is replayed and delivered', async (test) => {
  const page = await open(test, owner, '/events?type=order.placed');
  await see(page, 'Live');
  await host.place('bad-1', 'bad-2');
  await row(page, 'bad-2').getByRole('button').click();
  expect(JSON.parse(await page.getByRole('dialog').locator('pre').innerText())).toMatchObject({ id: 'bad-2' });
  await page.keyboard.press('Escape');
  await press(page, 'Pause');
  await host.place('while-paused');
  await host.events('subscribers');
  expect(await row(page, 'while-paused').count()).toBe(0);
  await press(page, 'Resume');
  await see(page, 'while-paused');

  await follow(page, 'Subscribers');
  await follow(page, '2');
  await row(page, 'bad-1').getByText(`No stamp ${MARKUP}`).waitFor();
  await press(page, 'Discard: bad-2');
  await press(page, 'Discard');
  await host.run('mail', 'globalThis.isMended = true');
  await press(page, 'Replay: bad-1');
  await see(page, 'No dead letters');
  await app.until('mail', ['bad-1']);
  await host.run('mail', 'globalThis.isMended = false');
});

test('all dead letters are replayed or discarded at once, and so is a backlog', async (test) => {
  const page = await open(test, owner, '/events/dead-letters');
  await host.place('bad-3', 'bad-4');
  for (const id of ['bad-3', 'bad-4']) await see(page, id);
  await press(page, 'Discard all');
  await press(page, 'Discard');
  await see(page, '2 events discarded.');

  await host.place('bad-5', 'bad-6');
  for (const id of ['bad-5', 'bad-6']) await see(page, id);
  await host.run('mail', 'globalThis.isMended = true');
  await press(page, 'Replay all');
  await see(page, 'No dead letters');
  await app.until('mail', ['bad-1', 'bad-5', 'bad-6']);

  await owner.api('POST /api/admin/components/mail/stop', {});
  await host.place('never-sent');
  await follow(page, 'Subscribers');
  await press(page, 'Discard backlog: mail');
  await press(page, 'Discard');
  await button(page, 'Discard backlog: mail').waitFor({ state: 'detached' });
  await owner.api('POST /api/admin/components/mail/start', {});
});

test("a secret in a dead letter's error is hidden", async (test) => {
  await owner.api('PUT /api/admin/settings/mail/API_TOKEN', { value: 'sk-in-an-error' });
  await expect.poll(() => setting('API_TOKEN')).toBe('sk-in-an-error');
  await host.place('telling');
  const page = await open(test, owner, '/events/dead-letters');
  expect(await row(page, 'telling').innerText()).toContain('Refused: [secret]');
});

test('a restart gives a new process', async (test) => {
  const page = await open(test, owner, '/components/mail');
  const before = await host.run('mail', 'process.pid');
  await press(page, 'Restart: Mail');
  await press(page, 'Restart');
  await see(page, 'Mail has restarted.');
  expect(await host.run('mail', 'process.pid')).not.toBe(before);
});

test('a revoked invitation lets nobody join', async (test) => {
  const email = 'revoked@example.com';
  const { body } = await owner.api('POST /api/admin/invitations', { email });
  const page = await open(test, owner, '/users');
  await press(page, `Revoke: ${email}`);
  await press(page, 'Revoke');
  await row(page, email).waitFor({ state: 'detached' });
  await expect(join(host.url, body.url, { email })).rejects.toThrow();
});

test.for([
  { look: 'light on a desktop', options: { colorScheme: 'light' } },
  { look: 'dark on a phone', options: { colorScheme: 'dark', ...PHONE } },
] as const)('every page fits and passes axe: $look', { timeout: 180_000 }, async ({ options }, test) => {
  await host.place(`bad-${options.colorScheme}`);
  const page = await open(test, owner, '', options);
  async function check(name: string) {
    await page.getByRole('progressbar').first().waitFor({ state: 'detached' });
    expect([name, await seriousViolations(page), await sidewaysOverflow(page)]).toEqual([name, [], 0]);
  }
  const pages = {
    '': 'Response time',
    '/components': 'Running',
    '/components/mail': 'Response time',
    '/components/shop/logs': 'Live',
    '/components/mail/settings': 'GREETING',
    '/logs?source=blockyard': 'is ready at',
    '/events': 'Live',
    '/events/subscribers': 'Listening',
    '/events/dead-letters': 'No stamp',
    '/events/catalogue': 'order.placed',
    '/billing': 'builtin: billing',
    '/settings?locale=zh': '默认',
    '/components/gone': 'Page not found',
    '/users': owner.user.email,
  };
  for (const [path, text] of Object.entries(pages)) {
    await page.goto(host.url + CONSOLE + path);
    await see(page, text);
    await check(path);
  }
  await press(page, 'Invite');
  await check('dialog');
});

test("the Dashboard's menus work under the page's policy, and load no new page", async (test) => {
  const page = await open(test, owner, '', PHONE);
  await page.evaluate('window.isSamePage = true');
  const header = page.getByRole('banner');
  await header.getByRole('button').first().click();
  await page.getByRole('dialog').getByRole('link', { name: 'Users' }).click();
  await header.getByRole('button', { name: /language/i }).click();
  await page.getByRole('menu').getByText('简体中文').click();
  await page.getByRole('heading', { name: '用户', exact: true }).waitFor();
  expect(await page.title()).toBe('用户 · 控制台');
  expect(await page.evaluate('window.isSamePage')).toBe(true);
});

test('a hidden tab asks for nothing, and the console outlasts a restart of the host', async (test) => {
  const page = await openPage(test);
  await page.clock.install();
  await page.context().addCookies([...owner.cookies].map(([name, value]) => ({ name, value, url: host.url })));
  await page.goto(`${host.url}${CONSOLE}/logs?source=shop`);
  await see(page, 'Live');
  const setHidden = (value: boolean) =>
    page.evaluate(`Object.defineProperty(document, 'hidden', { value: ${value}, configurable: true });
      document.dispatchEvent(new Event('visibilitychange'))`);
  await setHidden(true);
  await see(page, 'Connecting');
  const asked: string[] = [];
  page.on('request', (request) => asked.push(request.url()));
  await page.clock.runFor(60_000);
  expect(asked).toEqual([]);
  await setHidden(false);
  await see(page, 'Live');

  await host.stop();
  await see(page, 'The host does not answer.');
  host = await app.start({ keep: true, args: ['--port', new URL(host.url).port] });
  await host.run('shop', 'console.log("back again")');
  await see(page, 'back again');
  await page.getByText('The host does not answer.').waitFor({ state: 'detached' });
});
