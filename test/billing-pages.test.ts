// Billing's pages in the console, and the customer's own page, in Chromium against a real host.
import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import type { BrowserContextOptions, Page } from 'playwright-core';
import { afterAll, beforeAll, expect, type TestContext, test, vi } from 'vitest';
import { openDatabase } from '../src/store/sqlite-driver.ts';
import { createOwner, invite, PASSWORD, S, type Visitor } from './support/accounts.ts';
import { billingApp, newDid, startBilling } from './support/billing.ts';
import { openPage, PHONE, seriousViolations, sidewaysOverflow } from './support/browser.ts';
import { forAllTests } from './support/folders.ts';

const CONSOLE = `${S}/admin/billing`;
const MARKUP = '<img src=x onerror=alert(1)>';

const app = forAllTests(() => billingApp());
let billing: Awaited<ReturnType<typeof startBilling>>;
let owner: Visitor;
let user: Visitor;
let meter: { id: string; currency_id: string };
const debtor = newDid();

beforeAll(async () => {
  // The pages must also work where the limit on a page's size has been lowered.
  billing = await startBilling(app, { keep: true, env: { BLOCKYARD_BILLING_MAX_PAGE_SIZE: '20' } });
  owner = await createOwner(billing);
  user = await invite(billing, 'member', { fullName: MARKUP, email: 'member@example.com' });
  meter = await billing.ok('POST /api/meters', { name: 'Tokens', event_name: 'tokens', unit: 'tokens' });
  await grant(user.user.did, '9007199254740993', { name: MARKUP, expires_at: Date.UTC(2100, 5, 15) / 1000 });
  await report(user.user.did, '0.000000000000000001', 'tiny');
  await report(user.user.did, '1000', '=cmd');
  await report(debtor, '2.5', 'unpaid');
  await vi.waitUntil(async () => (await countOf('pending')) === 0, 20_000);
});
afterAll(() => billing?.stop());

const grant = (customer_id: string, amount: string, more = {}) =>
  billing.ok('POST /api/credit-grants', {
    customer_id,
    amount,
    currency_id: meter.currency_id,
    category: 'paid',
    ...more,
  });
const report = (customer_id: string, value: string, identifier: string) =>
  billing.ok('POST /api/meter-events', { event_name: 'tokens', identifier, payload: { customer_id, value } });
const countOf = async (status: string) => (await billing.get('/api/meter-events', { status })).count;

async function open(test: TestContext, who: Visitor, path: string, options?: BrowserContextOptions) {
  const page = await openPage(test, options);
  await page.context().addCookies([...who.cookies].map(([name, value]) => ({ name, value, url: billing.url })));
  await page.goto(billing.url + path);
  return page;
}

const main = (page: Page) => page.getByRole('main');
const button = (page: Page, name: string) => page.getByRole('button', { name, exact: true }).last();
const press = (page: Page, name: string) => button(page, name).click();
const follow = (page: Page, name: string) => main(page).getByRole('link', { name, exact: true }).first().click();
const see = (page: Page, text: string) => main(page).getByText(text).filter({ visible: true }).first().waitFor();
const row = (page: Page, hasText: string) => page.getByRole('row').filter({ hasText });
const field = (page: Page, label: string) => page.getByRole('dialog').getByLabel(label, { exact: true });

test('a meter is made, deactivated and activated in test mode, and live mode never shows it', async (test) => {
  const page = await open(test, owner, `${CONSOLE}/meters`);
  await see(page, '1 meter');
  await press(page, 'Test');
  await see(page, 'Test mode.');
  expect(await row(page, 'Tokens').count()).toBe(0);
  await follow(page, 'Usage');
  await press(page, 'Create meter');
  await field(page, 'Name').fill(MARKUP);
  await field(page, 'Event name').fill('uploads');
  await field(page, 'Unit').fill('files');
  await page.keyboard.press('Enter');
  await see(page, 'No usage in this time');

  await follow(page, 'Meters');
  await press(page, `Deactivate: ${MARKUP}`);
  await press(page, 'Deactivate');
  await row(page, MARKUP).getByText('Inactive').waitFor();
  await press(page, `Activate: ${MARKUP}`);
  await see(page, `${MARKUP} is active.`);
  expect(await billing.get('/api/meters/uploads', {}, false)).toMatchObject({ name: MARKUP, status: 'active' });

  await press(page, 'Live');
  await row(page, 'Tokens').waitFor();
  expect(await row(page, MARKUP).count()).toBe(0);
});

test("customers are found by their account's address, and amounts keep every digit", async (test) => {
  const page = await open(test, owner, `${CONSOLE}/customers`);
  expect(await row(page, debtor.slice(-6)).getByRole('cell').nth(2).innerText()).toMatch(/^2\.5 /);
  await page.getByRole('searchbox').fill('MEMBER@');
  await see(page, '1 customer');
  await follow(page, MARKUP);
  await page.getByRole('heading', { name: MARKUP }).waitFor();
  await see(page, '9,007,199,254,739,992.999999999999999999');
  for (const granularity of ['Minute', 'Hour', 'Day']) {
    await press(page, granularity);
    await page.getByRole('figure').getByText('1,000.000000000000000001 tokens').waitFor();
  }
});

test('a double click, and another try after a lost answer, each grant once', async (test) => {
  const customer_id = newDid();
  const granted = async () =>
    (await billing.get('/api/credit-grants', { customer_id })).list.map(({ amount }: { amount: string }) => amount);
  const page = await open(test, owner, `${CONSOLE}/customers`);
  async function fill(amount: string, customer = customer_id) {
    await press(page, 'Grant credit');
    await field(page, 'Customer').fill(customer);
    await field(page, 'Amount').fill(amount);
  }
  async function loseAnswer() {
    await page.route('**/api/credit-grants?*', (route) => route.fetch().then(() => route.abort()), { times: 1 });
    await press(page, 'Grant live credit');
    await see(page, 'Billing does not answer.');
  }

  await fill('1,000', 'nobody@example.com');
  await press(page, 'Grant live credit');
  await see(page, 'No account has the address nobody@example.com.');
  await field(page, 'Customer').fill(customer_id);
  await press(page, 'Grant live credit');
  await see(page, 'Leave out separators');
  await field(page, 'Amount').fill('1e-18');
  await button(page, 'Grant live credit').dblclick();
  await see(page, ' granted.');
  expect(await granted()).toEqual(['1']);

  await fill('2e-18');
  await loseAnswer();
  await press(page, 'Cancel');
  await fill('2e-18');
  await press(page, 'Grant live credit');
  await page.getByRole('dialog').waitFor({ state: 'detached' });
  expect(await granted()).toEqual(['2', '1']);

  await fill('3e-18');
  await loseAnswer();
  await field(page, 'Amount').fill('4e-18');
  await press(page, 'Grant live credit');
  await see(page, 'Your earlier attempt went through');
  expect(await granted()).toEqual(['3', '2', '1']);
});

test('failed events show their error, and are retried one by one or all at once', async (test) => {
  const customer = newDid();
  await grant(customer, '3');
  const db = openDatabase(join((await billing.statusOf('billing')).dataDir, 'billing.db'));
  test.onTestFinished(() => void db.close());
  db.exec(`
    create trigger no_debits before insert on ledger_entries begin select raise(abort, 'Disk on fire'); end;
    create trigger last_attempt after insert on meter_events
      begin update meter_events set attempt_count = 99 where seq = new.seq; end`);
  for (const identifier of ['bad-1', 'bad-2', 'bad-3']) await report(customer, '1', identifier);
  await expect.poll(() => countOf('failed')).toBe(3);
  db.exec('drop trigger no_debits; drop trigger last_attempt');

  const page = await open(test, owner, `${CONSOLE}/events?customer=${customer}`);
  await row(page, 'bad-2').getByText('Disk on fire').waitFor();
  await button(page, 'Retry: bad-2').press('Enter');
  await see(page, '2 events could not be settled.');
  await press(page, 'Retry all failed');
  await see(page, '2 events queued for settlement.');
  await expect.poll(() => row(page, 'Paid').count()).toBe(3);
});

test('an export has the filters of the page', async (test) => {
  const page = await open(test, owner, `${CONSOLE}/events`);
  await page.getByLabel('Status').selectOption('Out of credit');
  await see(page, '1 event');
  const [download] = await Promise.all([page.waitForEvent('download'), follow(page, 'Export CSV')]);
  expect(download.suggestedFilename()).toMatch(/^events-live-.*\.csv$/);
  const lines = (await readFile(await download.path(), 'utf8')).split('\r\n');
  expect(lines.slice(1)).toEqual([expect.stringMatching(/,unpaid,.*,yes$/), '']);
});

test('a visitor signs in and sees their own credit, and nobody else’s', async (test) => {
  const { headers } = await user.fetch('/billing/');
  expect(headers.get('content-security-policy')).toMatch(/^default-src 'none'; script-src 'self';.*ancestors 'none'/);
  expect(headers.get('content-security-policy')).not.toContain('unsafe');

  const page = await openPage(test);
  await page.goto(`${billing.url}/billing`);
  await page.getByLabel('E-mail', { exact: true }).fill(user.user.email);
  await page.getByLabel('Password', { exact: true }).fill(PASSWORD);
  await page.keyboard.press('Enter');
  await see(page, '9,007,199,254,739,992.999999999999999999');
  await row(page, MARKUP).getByText('Jun 15, 2100').waitFor();
  await see(page, '3 entries');
  await page.getByRole('figure').getByText('1,000.000000000000000001 tokens').waitFor();

  await page.getByRole('button', { name: /^Account/ }).click();
  expect(await page.getByRole('menuitem', { name: 'Credit and usage' }).getAttribute('href')).toMatch(/^\/billing\/?$/);
  await page.keyboard.press('Escape');
  await page.context().clearCookies();
  await see(page, 'Your sign-in has ended.');
  expect(await page.getByRole('table').count()).toBe(0);
});

test.for([
  { look: 'light on a desktop', options: { colorScheme: 'light' } },
  { look: 'dark on a phone', options: { colorScheme: 'dark', ...PHONE } },
] as const)('every page fits and passes axe: $look', { timeout: 120_000 }, async ({ options }, test) => {
  const page = await open(test, user, '/billing/', options);
  async function check(text: string) {
    await see(page, text);
    await page.getByRole('progressbar').first().waitFor({ state: 'detached' });
    expect([text, await seriousViolations(page), await sidewaysOverflow(page)]).toEqual([text, [], 0]);
  }
  await check('Show as a table');

  await page.context().addCookies([...owner.cookies].map(([name, value]) => ({ name, value, url: billing.url })));
  const pages = {
    '/ledger?locale=zh': '条记录',
    '/events': '2.5 unpaid',
    '/meters?mode=test': 'Test mode.',
    '/customers': user.user.email,
    [`/customers/${debtor}`]: 'The next credit pays it first.',
  };
  for (const [path, text] of Object.entries(pages)) {
    await page.goto(billing.url + CONSOLE + path);
    await check(text);
  }
  await press(page, 'Grant credit');
  await check('Grant live credit');
});

test('the console says so when billing is stopped', async (test) => {
  await owner.api('POST /api/admin/components/billing/stop', {});
  const page = await open(test, owner, CONSOLE);
  await see(page, 'Billing is not running');
  await owner.api('POST /api/admin/components/billing/start', {});
  await see(page, 'Show as a table');
});
