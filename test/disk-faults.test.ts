import { existsSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { BILLING_DID } from '../src/protocol/billing.ts';
import { PASSWORD, signIn, join as signUp, Visitor } from './support/accounts.ts';
import { startHost } from './support/host.ts';
import { smallDisk } from './support/small-disk.ts';
import { BYTES, TUS } from './support/uploads.ts';
import { receivedEvents, WORKLOAD_ENV, workloadApp } from './support/workload/app.ts';

const ENV = { ...WORKLOAD_ENV, BLOCKYARD_EVENT_PUBLISH_TIMEOUT_MS: '2000' };
const CONTENT = 'x'.repeat(100_000);

async function answerOf(sent: Promise<Response>) {
  const response = await sent;
  return `${response.status} ${await response.text()}`;
}

async function customerWithCredit(url: string) {
  const user = await signUp(url, undefined);
  const post = (path: string) => user.fetch(`/shop${path}`, { method: 'POST' });
  const { currency_id } = await (await post('/meter')).json();
  expect((await post(`/grants/first?currency=${currency_id}&value=10`)).status).toBe(200);
  const balance = async (at = { url }) =>
    (await (await user.at(at).fetch('/shop/balance')).json()).summary[currency_id].remainingAmount;
  return { user, post, balance };
}

test('a full disk refuses each write with the cause, serves the rest, and recovers', {
  timeout: 120_000,
}, async (context) => {
  const disk = smallDisk(context, 32);
  const [app, options] = [workloadApp(), { data: join(disk.dir, 'data'), env: ENV }];
  const host = await startHost(app, options);
  const { user, post, balance } = await customerWithCredit(host.url);
  const declared = { ...TUS, 'upload-length': String(CONTENT.length) };
  const upload = (await user.fetch('/shop/uploads', { method: 'POST', headers: declared })).headers.get('location');
  const patch = () =>
    user.fetch(upload, { method: 'PATCH', headers: { ...BYTES, 'upload-offset': '0' }, body: CONTENT });
  const received = () => receivedEvents(host.data).map(({ id, type }) => (type === 'order.placed' ? id : type));
  await expect.poll(received).toContain('customer.credit_grant.granted');

  disk.fill();
  expect(await answerOf(post('/orders/refused'))).toMatch(/^503 .*disk is full/);
  expect(await answerOf(post('/purchases/one?value=1'))).toMatch(/^503 .*disk is full/);
  expect(await answerOf(patch())).toMatch(/^507 .*disk/);
  const credentials = { email: user.user.email, password: PASSWORD };
  const refused = await new Visitor(host.url).api('POST /api/account/sign-in', credentials);
  expect(refused).toMatchObject({ status: 503, body: { code: 'disk_full' } });
  expect(await answerOf(user.fetch('/shop/mail'))).toBe('200 "mail"');
  expect(await host.cli('component', 'restart', 'mail')).toMatchObject({ code: 0 });

  disk.free();
  await expect.poll(() => answerOf(user.fetch('/shop/mail'))).toBe('200 "mail"');
  await signIn(host.url, user.user.email);
  for (const path of ['/orders/later', '/purchases/one?value=1']) expect((await post(path)).status).toBe(200);
  await expect.poll(received).toContain('later');
  expect(await balance()).toBe('9');
  expect((await patch()).status).toBe(200);
  expect(await answerOf(user.fetch(upload))).toBe(`200 ${CONTENT}`);

  await host.stop();
  disk.fill();
  await expect(startHost(app, options)).rejects.toThrow('The disk is full');
  disk.free();
  expect(await balance(await startHost(app, options))).toBe('9');
});

test("billing leaves a damaged, empty or missing ledger as it is, and the app's other components run", async () => {
  const [app, options] = [workloadApp(), { env: ENV, args: ['--max-restarts', '0'] }];
  const first = await startHost(app, options);
  const { balance } = await customerWithCredit(first.url);
  await first.stop();
  const file = join(first.data, 'app', BILLING_DID, 'billing.db');
  const whole = readFileSync(file);

  for (const content of [whole.subarray(0, 50_000), Buffer.from('x'.repeat(9000)), Buffer.alloc(0), undefined]) {
    if (content) writeFileSync(file, content);
    else rmSync(file);
    const host = await startHost(app, options);
    expect((await host.status()).components.map(({ status }) => status)).toEqual(['error', 'running', 'running']);
    expect((await host.cli('status')).stdout).toMatch(/billing\.db .*estore it from a backup/);
    await host.stop();
    expect(await host.cli('billing', 'verify')).toMatchObject({ code: 1 });
    expect(existsSync(file) ? readFileSync(file) : undefined).toEqual(content);
  }
  writeFileSync(file, whole);
  expect(await balance(await startHost(app, options))).toBe('10');
});
