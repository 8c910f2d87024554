// The CSV exports of a running billing component, through the gateway.
import { afterAll, beforeAll, expect, test, vi } from 'vitest';
import { createOwner, invite, Visitor } from './support/accounts.ts';
import { billingApp, newDid, startBilling } from './support/billing.ts';
import { forAllTests } from './support/folders.ts';

const EVENTS = 450;

const app = forAllTests(() => billingApp());
let billing: Awaited<ReturnType<typeof startBilling>>;
let owner: Visitor;
const [busy, quiet] = [newDid(), newDid()];

beforeAll(async () => {
  billing = await startBilling(app, { keep: true });
  owner = await createOwner(billing);
  const { currency_id } = await billing.ok('POST /api/meters', { name: 'Calls', event_name: 'calls', unit: 'calls' });
  const grant = { customer_id: busy, currency_id, amount: '9007199254740993', category: 'paid', name: '@SUM(A1)' };
  await billing.ok('POST /api/credit-grants', grant);
  const event = (identifier: string, customer_id: string, value: string) => ({
    event_name: 'calls',
    identifier,
    payload: { customer_id, value },
  });
  const events = Array.from({ length: EVENTS }, (_, index) => event(`call-${index}`, busy, '1e-18'));
  await billing.ok('POST /api/meter-events/batch', { events: [...events, event('=1,"2"\n3', quiet, '2.5')] });
  await vi.waitUntil(async () => (await billing.get('/api/meter-events', { status: 'pending' })).count === 0, 20_000);
});
afterAll(() => billing?.stop());

/** The rows, each by the titles of the columns. */
async function download(path: string) {
  const text = await (await owner.fetch(`/billing/api/exports/${path}`)).text();
  const lines: string[][] = [[]];
  for (const [, quoted, plain, end] of text.matchAll(/(?:"((?:[^"]|"")*)"|([^",\r\n]*))(,|\r\n)/gy)) {
    lines.at(-1)?.push(plain ?? quoted.replaceAll('""', '"'));
    if (end !== ',') lines.push([]);
  }
  const [titles = [], ...rows] = lines.slice(0, -1);
  return rows.map((cells) => Object.fromEntries(titles.map((title, index) => [title, cells[index]])));
}

test('events come once each, oldest first, across pages', async () => {
  const rows = await download(`events.csv?customer_id=${busy}`);
  expect(rows.map(({ identifier }) => identifier)).toEqual(Array.from({ length: EVENTS }, (_, n) => `call-${n}`));
  expect(rows.filter(({ last_row }) => last_row)).toEqual([rows.at(-1)]);
});

test('the ledger is signed and exact', async () => {
  const [first, ...rest] = await download('ledger.csv?type=all');
  expect(first).toMatchObject({ type: 'grant', amount: '9007199254740993', grant_name: "'@SUM(A1)" });
  expect(rest.map(({ amount }) => amount)).toEqual(Array(EVENTS).fill('-0.000000000000000001'));
  expect(rest.at(-1)?.left_in_grant).toBe('9007199254740992.99999999999999955');
});

test("filters and the mode apply, and a caller's text stays one harmless cell", async () => {
  expect(await download('events.csv?status=requires_action')).toMatchObject([
    { identifier: `'=1,"2"\n3`, customer_did: quiet, paid: '0', unpaid: '2.5' },
  ]);
  expect(await download('ledger.csv?type=grant')).toHaveLength(1);
  expect(await download('events.csv?livemode=false')).toEqual([]);
  expect(await download('ledger.csv?type=all&livemode=false')).toEqual([]);
});

test('a bad filter, a member and a visitor get no file', async () => {
  const statusOf = async (who: Visitor, path: string) => (await who.fetch(`/billing/api/exports/${path}`)).status;
  const member = await invite(billing, 'member');
  for (const file of ['events.csv', 'ledger.csv']) {
    expect(await statusOf(owner, `${file}?start=yesterday`)).toBe(400);
    expect(await statusOf(member, file)).toBe(403);
    expect(await statusOf(new Visitor(billing.url), file)).toBe(401);
  }
});
