// Each limit of a running app at its default: met exactly, and exceeded by far, in processes with little memory.
import { randomBytes } from 'node:crypto';
import { existsSync } from 'node:fs';
import { afterAll, afterEach, beforeAll, beforeEach, describe, expect, test } from 'vitest';
import { signRequest } from '../../src/protocol/signed-request.ts';
import { createOwner, invite, PASSWORD, S, Visitor } from '../support/accounts.ts';
import { appOf, statusAt } from '../support/apps.ts';
import { forAllTests } from '../support/folders.ts';
import { startHost } from '../support/host.ts';
import { need } from '../support/needs.ts';
import { peakMemoryOf } from '../support/process-usage.ts';
import { BYTES, begin, hashOf, offsetAt, patch, post, tusUpload } from '../support/uploads.ts';
import { type LimitsApp, limitsApp, nested, SMALL_UPLOAD, startLimitsApp } from './app.ts';
import { FRAMINGS, flood, MB } from './flood.ts';
import { FLOOD_MB, MAX_RESIDENT_MB, SMALL_HEAP } from './memory-cap.ts';

const dir = forAllTests(limitsApp);
const hasProc = existsSync('/proc/self/status');
let app: LimitsApp;
let owner: Visitor;

beforeAll(async () => {
  app = await startLimitsApp(dir, { NODE_OPTIONS: SMALL_HEAP });
  owner = await createOwner(app);
});
afterAll(() => app?.stop());
beforeEach((context) => need(context, hasProc, "Linux's /proc"));

// A process that has died and been replaced has no peak to read, so this also shows that the same ones serve on.
afterEach(async () => {
  if (!hasProc) return;
  expect(await statusAt(`${app.url}${S}/health`)).toBe(200);
  for (const [name, pid] of Object.entries(app.pids)) expect(peakMemoryOf(pid), name).toBeLessThan(MAX_RESIDENT_MB);
});

test('a process that keeps a flood outlives the small heap, but not the check of its peak', async () => {
  const code = `require('node:http').createServer((req, res) => {
    const kept = [];
    req.on('data', (chunk) => kept.push(chunk)).on('end', () => res.end('kept'));
  }).listen(process.env.BLOCKLET_PORT);`;
  const host = await startHost(appOf({ hoarder: { code } }), { env: { NODE_OPTIONS: SMALL_HEAP } });
  expect(await flood(`${host.url}/hoarder/`, { framing: 'chunked', megabytes: FLOOD_MB })).toContain('kept');
  expect(peakMemoryOf((await host.statusOf('hoarder')).pid)).toBeGreaterThan(MAX_RESIDENT_MB);
});

interface Door {
  url: string;
  /** A request that succeeds, and what its answer holds. */
  fields: object;
  answer: object;
  headersFor?(body: unknown): Record<string, string>;
}

function billingDoor(base: string): Door {
  const fields = { name: 'Calls', event_name: crypto.randomUUID(), unit: 'calls' };
  const headersFor = (body: unknown) => signRequest({ method: 'POST', url: '/api/meters', body }, app.key);
  return { url: `${base}/api/meters`, fields, answer: fields, headersFor };
}

describe.each<[string, () => Door]>([
  [
    "the host's routes",
    () => ({
      url: `${app.url}${S}/api/account/sign-in`,
      fields: { email: owner.user.email, password: PASSWORD },
      answer: { user: { did: owner.user.did } },
    }),
  ],
  [
    'the service port',
    () => ({
      url: app.bus.url,
      fields: { events: [{ type: 'order.placed' }] },
      answer: {},
      headersFor: () => app.bus.headers,
    }),
  ],
  ['billing', () => billingDoor(app.billingUrl)],
  ['billing, through the gateway', () => billingDoor(`${app.url}/billing`)],
])('JSON to %s', (_, open) => {
  const TOO_LARGE =
    /^HTTP\/1.1 413 .*over 1048576 bytes\. Send less, or raise BLOCKYARD_JSON_MAX_BYTES.*body_too_large/s;

  /** The fields come last, so that the whole body must have been read. */
  const bodyOf = ({ fields }: Door, extra: string) => `{"extra":${extra},${JSON.stringify(fields).slice(1)}`;
  const ofSize = (door: Door, bytes: number) => bodyOf(door, `"${'x'.repeat(bytes - bodyOf(door, '""').length)}"`);

  async function send({ url, headersFor }: Door, text: string, { framing = 'declared', isSigned = true } = {}) {
    const headers = { 'content-type': 'application/json', ...headersFor?.(isSigned ? JSON.parse(text) : {}) };
    const body = framing === 'chunked' ? new Blob([text]).stream() : text;
    const response = await fetch(url, { method: 'POST', headers, body, duplex: 'half' });
    return { status: response.status, body: await response.json() };
  }

  test.each(FRAMINGS)('a flood is refused, and so is a byte too many, but 1 MB works (%s)', async (framing) => {
    const door = open();
    expect(await flood(door.url, { framing, megabytes: FLOOD_MB, headers: door.headersFor?.({}) })).toMatch(TOO_LARGE);
    expect(await send(door, ofSize(door, MB + 1), { framing })).toMatchObject({ status: 413 });
    expect(await send(door, ofSize(door, MB), { framing })).toMatchObject({ status: 200, body: door.answer });
  });

  test.each([
    ['declared', 1],
    ['chunked', 2],
  ] as const)('the refusal does not wait for the rest of the body (%s)', async (framing, stopAfter) => {
    const { url, headersFor } = open();
    expect(await flood(url, { framing, megabytes: 1000, stopAfter, headers: headersFor?.({}) })).toMatch(TOO_LARGE);
  });

  test('64 levels work, and more are refused', async () => {
    const door = open();
    const error = expect.stringMatching(/more than 64 levels deep\. Flatten it, or raise BLOCKYARD_JSON_MAX_DEPTH/);
    for (const extra of [nested(64), nested(64_000), '['.repeat(500_000) + ']'.repeat(500_000)]) {
      expect(await send(door, bodyOf(door, extra), { isSigned: false })).toEqual({
        status: 400,
        body: { error, code: 'json_too_deep' },
      });
    }
    expect(await send(door, bodyOf(door, nested(63)))).toMatchObject({ status: 200, body: door.answer });
  });
});

describe('one event', () => {
  const LIMIT = 256 * 1024;
  const TOO_LARGE = /over the limit of 262144\. Send a reference to the data, or raise BLOCKYARD_EVENT_MAX_BYTES/;

  test('256 kB reach a subscriber, and the SDK refuses more, counted in bytes', async () => {
    await app.publish('a', 0);
    const room = LIMIT - JSON.stringify(await app.delivered('a')).length;
    await expect(app.publish('b', room + 1)).rejects.toThrow(TOO_LARGE);
    await expect(app.publish('b', LIMIT / 2, '日')).rejects.toThrow(TOO_LARGE);
    await expect(app.publish('b', LIMIT * 100)).rejects.toThrow(TOO_LARGE);
    await app.publish('b', room);
    expect((await app.delivered('b')).data.object).toHaveLength(room);
  });

  test('the host refuses it too, for a component without the SDK', async () => {
    const body = JSON.stringify({ events: [{ type: 'order.placed', data: { object: 'x'.repeat(LIMIT * 3) } }] });
    const response = await fetch(app.bus.url, { method: 'POST', headers: app.bus.headers, body });
    expect(response.status).toBe(413);
    expect(await response.json()).toEqual({ error: expect.stringMatching(TOO_LARGE), code: 'event_too_large' });
  });
});

describe('an upload', () => {
  const overLimit = (bytes: number) => new RegExp(`limit of ${bytes} bytes\\. Send a smaller file, .* raise maxSize`);

  test('one of 10 GB begins, and a larger one is refused before a byte is sent', async () => {
    const endpoint = `${app.url}/media/default`;
    for (const size of [10e9 + 1, 10e12]) {
      const response = await post(endpoint, size);
      expect([response.status, await response.text()]).toEqual([413, expect.stringMatching(overLimit(10e9))]);
    }
    const url = await begin(endpoint, 10e9);
    expect((await patch(url, 0, randomBytes(MB))).status).toBe(204);
    expect(await offsetAt(url)).toBe(MB);
  });

  describe.each(FRAMINGS)('under a small limit, %s', (framing) => {
    test.each([
      ['a deferred length', undefined, overLimit(SMALL_UPLOAD)],
      ['a false length', 1000, /declared length of 1000 bytes\. Start again with its true length/],
    ])('a flood gets no further with %s', async (_, size, refusal) => {
      const url = await begin(`${app.url}/media/small`, size);
      const headers = { ...BYTES, 'upload-offset': '0' };
      const answer = await flood(url, { framing, megabytes: FLOOD_MB, method: 'PATCH', headers });
      expect(answer).toMatch(/^HTTP\/1.1 413 /);
      expect(answer).toMatch(refusal);
      expect(await offsetAt(url)).toBeLessThanOrEqual(size ?? SMALL_UPLOAD);
    });
  });

  test('a file of exactly the limit comes down as it went up', async () => {
    const content = randomBytes(SMALL_UPLOAD);
    const { url } = await tusUpload(content, { endpoint: `${app.url}/media/small` });
    expect(hashOf(await (await fetch(url)).arrayBuffer())).toBe(hashOf(content));
  });
});

describe('billing', () => {
  test('a batch of 1,000 events is stored, and nothing of a larger one', async () => {
    const meter = await app.newMeter();
    const refusal = /the limit is 1000\. Split the batch, or raise BLOCKYARD_BILLING_MAX_BATCH/;
    await expect(app.pay('meterEvents.createBatch', meter.events(1001))).rejects.toThrow(refusal);
    // Only empty events fit a hundred times into the limit on JSON.
    await expect(app.pay('meterEvents.createBatch', Array(100_000).fill({}))).rejects.toThrow(refusal);
    expect(await app.pay('meterEvents.createBatch', meter.events(1000))).toMatchObject({ accepted: 1000 });
    expect(await app.pay('meterEvents.list', { meter_id: meter.id })).toMatchObject({ count: 1000 });
  });

  test.each(['pageSize', 'limit'])('a page holds 100 items and no more (%s)', async (name) => {
    const meter = await app.newMeter();
    await app.pay('meterEvents.createBatch', meter.events(101));
    const page = (size: number) => app.pay('meterEvents.list', { meter_id: meter.id, [name]: size });
    const refusal = /at most 100\. Read several pages, or raise BLOCKYARD_BILLING_MAX_PAGE_SIZE/;
    for (const size of [101, 100_000]) await expect(page(size)).rejects.toThrow(refusal);
    expect((await page(100)).list).toHaveLength(100);
  });

  test('a statistic has 10,000 buckets and no more', async () => {
    const meter = await app.newMeter();
    const events = meter.events(10_000);
    while (events.length > 0) await app.pay('meterEvents.createBatch', events.splice(0, 1000));
    const refusal = /the limit is 10000\. Shorten the range, .* or raise BLOCKYARD_BILLING_MAX_BUCKETS/;
    for (const minutes of [10_001, 10_000_000]) await expect(meter.stats(minutes)).rejects.toThrow(refusal);
    expect((await meter.stats(10_000)).list).toHaveLength(10_000);
  });

  test('metadata has 32 kB and 32 levels, and usage lies at most five minutes ahead', async () => {
    const meter = await app.newMeter();
    const note = 'x'.repeat(32 * 1024 - '{"note":""}'.length);
    await expect(meter.grant({ note: `${note}x` })).rejects.toThrow(
      /32768 bytes.*raise BLOCKYARD_BILLING_MAX_METADATA_BYTES/,
    );
    await expect(meter.grant(JSON.parse(nested(33)))).rejects.toThrow(
      /32 levels.*raise BLOCKYARD_BILLING_MAX_METADATA_DEPTH/,
    );
    for (const metadata of [{ note }, JSON.parse(nested(32))]) {
      expect((await app.delivered((await meter.grant(metadata)).id)).data.object.metadata).toEqual(metadata);
    }
    const ahead = (seconds: number) =>
      app.pay('meterEvents.create', { ...meter.events(1)[0], timestamp: Date.now() / 1000 + seconds });
    await expect(ahead(30_000)).rejects.toThrow(/limit is 300\..*raise BLOCKYARD_BILLING_MAX_SECONDS_AHEAD/);
    await ahead(300);
  });
});

describe('failed sign-ins', () => {
  const attempt = (email: string, address: string, password = 'a wrong guess') =>
    new Visitor(app.url).api('POST /api/account/sign-in', { email, password }, { 'x-real-ip': address });

  test.each<[string, (email: string, index: number) => [email: string, address: string]]>([
    ['one account, from many addresses', (email, index) => [email, `10.0.${index >> 8}.${index & 255}`]],
    ['many accounts, from one address', (_, index) => [`user${index}@example.com`, '10.1.0.1']],
  ])(
    'of 300 guesses at %s, ten a minute are tried',
    async (_, guess) => {
      const { email } = (await invite(app)).user;
      const guesses = Array.from({ length: 300 }, (_, index) => guess(email, index));
      const guessAt = async (count: number) => Promise.all(guesses.splice(0, count).map((each) => attempt(...each)));

      const began = Date.now();
      const replies = await guessAt(9);
      expect((await attempt(email, guess(email, 0)[1], PASSWORD)).status).toBe(200);
      while (guesses.length > 0) replies.push(...(await guessAt(20)));
      // On a slow machine the minute can end, and then another ten are due.
      const minutes = Math.ceil((Date.now() - began) / 60_000);

      const tried = replies.filter(({ status }) => status === 401).length;
      expect(tried).toBeGreaterThanOrEqual(10);
      expect(tried).toBeLessThanOrEqual(10 * minutes);
      const refused = replies.filter(({ status }) => status === 429);
      expect(refused).toHaveLength(300 - tried);
      expect(refused[0]?.body.error).toMatch(/limit is 10 attempts in a minute\. Wait .*BLOCKYARD_SIGN_IN_ATTEMPTS/);
      expect(Number(refused[0]?.headers.get('retry-after'))).toBeGreaterThan(0);
      expect((await attempt(owner.user.email, '10.2.0.1', PASSWORD)).status).toBe(200);
    },
    180_000,
  );
});
