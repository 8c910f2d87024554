import { createHash, randomBytes } from 'node:crypto';
import { readdirSync } from 'node:fs';
import type { Page, Route } from 'playwright-core';
import { createElement } from 'react';
import { renderToString } from 'react-dom/server';
import { beforeAll, expect, type TestContext, test } from 'vitest';
import { invite, signIn, type Visitor } from './support/accounts.ts';
import { getJson } from './support/apps.ts';
import { openPage, PHONE, seriousViolations, sidewaysOverflow } from './support/browser.ts';
import { forAllTests } from './support/folders.ts';
import { startHost } from './support/host.ts';
import { uploaderApp } from './support/uploader-app.ts';

const CHUNK = 1000;
const CHUNKED = { coreProps: { autoProceed: true }, tusProps: { chunkSize: CHUNK } };

const app = forAllTests(uploaderApp);
let host: Awaited<ReturnType<typeof startHost>>;
let member: Visitor;
beforeAll(async () => {
  host = await startHost(await app, { keep: true });
  member = await invite(host);
  return () => host.stop();
});

function useLogin(page: Page, { cookies }: Visitor) {
  return page.context().addCookies([...cookies].map(([name, value]) => ({ name, value, url: host.url })));
}

async function open(context: TestContext, props: object, { as = member, device = {} } = {}) {
  const page = await openPage(context, device);
  await useLogin(page, as);
  await page.goto(`${host.url}/files/?${new URLSearchParams({ props: JSON.stringify(props) })}`);
  return page;
}

function fileOf(name: string, size = 5 * CHUNK) {
  return { name, mimeType: 'application/octet-stream', buffer: randomBytes(size) };
}

async function choose(page: Page, ...files: ReturnType<typeof fileOf>[]) {
  const chooser = page.waitForEvent('filechooser');
  await page.locator('.by-uploader-zone button').press('Enter');
  await (await chooser).setFiles(files);
}

/** Keeps the third chunk back, and notes the offset of every chunk. */
async function holdThirdChunk(page: Page) {
  const offsets: number[] = [];
  let hold: (route: Route) => void;
  const held = new Promise<Route>((resolve) => (hold = resolve));
  await page.route('**/api/uploads/*', (route) => {
    const request = route.request();
    const isThird = request.method() === 'PATCH' && offsets.push(Number(request.headers()['upload-offset'])) === 3;
    return isThird ? hold(route) : route.continue();
  });
  return { held, fromStart: () => offsets.filter((offset) => offset === 0).length, offsets };
}

async function expectUploaded(page: Page, ...files: ReturnType<typeof fileOf>[]) {
  await page.getByText(`${files.length} of ${files.length} uploaded`).waitFor();
  const results = await page.evaluate<{ data: { name: string; hash: string } }[]>('results');
  expect(results.map(({ data }) => [data.name, data.hash]).sort()).toEqual(
    files.map(({ name, buffer }) => [name, createHash('sha256').update(buffer).digest('hex')]).sort(),
  );
  return results;
}

test('it renders on a server, with its styles', async () => {
  const { Uploader } = await import('blockyard/uploader');
  const html = renderToString(
    createElement(Uploader, { locale: 'zh', coreProps: { restrictions: { maxFileSize: '2MB' } } }),
  );
  expect(html).toContain('每个不超过 2 MB');
  expect(html).toMatch(/<style.*\.by-uploader-zone/s);
});

test('a popup loads Uppy when it opens, and uploads by keyboard', async (context) => {
  const page = await open(context, { popup: true });
  const hasUppy = () =>
    page.evaluate(`performance.getEntriesByType('resource').some(({ name }) => /engine/.test(name))`);
  await page.getByRole('button', { name: 'Attach' }).waitFor();
  expect(await hasUppy()).toBe(false);
  await page.getByRole('button', { name: 'Attach' }).press('Enter');
  await expect.poll(hasUppy).toBe(true);

  const files = [fileOf('报告 2024 (终).bin'), fileOf('empty.bin', 0)];
  await choose(page, ...files);
  await page.getByRole('button', { name: 'Upload 2 files' }).press('Enter');
  expect(await expectUploaded(page, ...files)).toContainEqual({
    name: files[0].name,
    data: expect.any(Object),
    status: 200,
    method: 'PATCH',
    url: expect.stringContaining(`${host.url}/files/api/uploads/`),
    uploadURL: expect.stringContaining(`${host.url}/files/api/uploads/`),
    headers: expect.objectContaining({ 'upload-offset': '5000' }),
  });
  expect(await page.evaluate('triggered.length')).toBe(1);
  expect(await page.evaluate('document.activeElement.textContent')).toBe('Choose files');
  expect(await seriousViolations(page)).toEqual([]);

  await page.keyboard.press('Escape');
  await expect.poll(() => page.evaluate('document.activeElement.textContent')).toBe('Attach');
});

test('a paused upload resumes where it was', async (context) => {
  const page = await open(context, CHUNKED, { device: { ...PHONE, colorScheme: 'dark' } });
  const { held, offsets } = await holdThirdChunk(page);
  const file = fileOf(`${'long '.repeat(30)}.bin`);
  await choose(page, file);
  await held;
  await page.getByRole('button', { name: 'Pause' }).click();
  await page.getByText('Paused · 2 kB / 5 kB').waitFor();
  expect([await seriousViolations(page), await sidewaysOverflow(page)]).toEqual([[], 0]);
  expect(offsets).toHaveLength(3);
  await page.getByRole('button', { name: 'Resume' }).click();
  await expectUploaded(page, file);
  expect(offsets).toEqual([0, 1000, 2000, 2000, 3000, 4000]);
});

test.for(['cancelled', 'unmounted'])('an upload that is %s leaves nothing on the server', async (how, context) => {
  const page = await open(context, CHUNKED);
  const pending = () => readdirSync(host.data, { recursive: true }).filter((path) => /pending\/[^/]+$/.test(`${path}`));
  const { held } = await holdThirdChunk(page);
  await choose(page, fileOf('unwanted.bin'));
  await held;
  expect(pending()).toHaveLength(1);
  if (how === 'unmounted') await page.evaluate('root.unmount()');
  else await page.getByRole('button', { name: 'Cancel' }).click();
  await expect.poll(pending).toEqual([]);
  expect(await page.evaluate('results')).toEqual([]);
});

test('cancelling while offline throws nothing, and the same file then starts anew', async (context) => {
  const page = await open(context, { ...CHUNKED, tusProps: { chunkSize: CHUNK, retryDelays: [0] } });
  const { held, fromStart } = await holdThirdChunk(page);
  const deletes: Route[] = [];
  await page.route('**/api/uploads/*', (route) =>
    route.request().method() === 'DELETE' ? void deletes.push(route) : route.fallback(),
  );
  const failDelete = async () => {
    await expect.poll(() => deletes.length).toBe(1);
    await deletes.pop()?.abort('internetdisconnected');
  };
  const file = fileOf('again.bin');
  const add = `uploader.current.addFilesToUppy([window.file ??= new File([new Uint8Array([${[...file.buffer]}])], 'again.bin')])`;
  await page.locator('.by-uploader-zone').waitFor();
  await page.evaluate(add);
  await held;
  await page.getByRole('button', { name: 'Cancel' }).click();
  await failDelete();

  // The second DELETE is under way, and would take a resumed upload with it.
  await page.evaluate(add);
  await expectUploaded(page, file);
  await failDelete();
  // A round trip, in which an unhandled rejection would reach the test.
  await page.evaluate(`fetch('finishes').then((reply) => reply.text())`);
  expect(fromStart()).toBe(2);
});

test('an upload goes on while Suspense hides the page', async (context) => {
  const page = await open(context, CHUNKED);
  const { held } = await holdThirdChunk(page);
  const file = fileOf('hidden.bin');
  await choose(page, file);
  const third = await held;
  await page.evaluate('waitFor(new Promise((resolve) => (window.showRoute = resolve)))');
  await page.getByText('Loading a route').waitFor();
  await page.evaluate('showRoute(null)');
  await third.continue();
  await expectUploaded(page, file);
});

test('clearing the list in onUploadFinish does not cancel the finished upload', async (context) => {
  const page = await open(context, { coreProps: { autoProceed: true } });
  const methods: string[] = [];
  page.on('request', (request) => request.url().includes('/api/uploads') && methods.push(request.method()));
  await page.evaluate('void (window.afterFinish = ({ id }) => uploader.current.getUploader().removeFile(id))');
  // The second file's requests come after any DELETE for the first.
  for (const count of [1, 2]) {
    await choose(page, fileOf(`kept ${count}.bin`));
    await page.waitForFunction(`results.length === ${count}`);
  }
  expect(methods).toEqual(['POST', 'PATCH', 'POST', 'PATCH']);
});

test('the CSRF token does not follow an upload to another origin', async (context) => {
  const page = await open(context, { coreProps: { autoProceed: true } });
  const elsewhere = Object.assign(new URL('/elsewhere', host.url), { hostname: 'localhost' }).href;
  await page.route('**/api/uploads', (route) => route.fulfill({ status: 201, headers: { location: elsewhere } }));
  await page.route(elsewhere, (route) => route.abort());
  const requests = [page.waitForRequest('**/api/uploads'), page.waitForRequest(elsewhere)];
  await choose(page, fileOf('far.bin'));
  const tokens = (await Promise.all(requests)).map((request) => request.headers()['x-csrf-token']);
  expect(tokens).toEqual([member.csrfToken, undefined]);
});

test('an upload goes on after its login has ended and the user has signed in again', async (context) => {
  const login = await signIn(host.url, member.user.email);
  const page = await open(context, CHUNKED, { as: login });
  const { held, fromStart } = await holdThirdChunk(page);
  const file = fileOf('long.bin');
  await choose(page, file);
  const third = await held;
  await login.api('POST /api/account/sign-out');
  await third.continue();
  await page.getByText('You are signed out.').waitFor();
  await useLogin(page, member);
  await page.getByRole('button', { name: 'Retry' }).click();
  await expectUploaded(page, file);
  expect(fromStart()).toBe(1);
});

test('a 401 that comes with a renewed login needs no click', async (context) => {
  const page = await open(context, CHUNKED);
  const { held, fromStart } = await holdThirdChunk(page);
  const file = fileOf('renewed.bin');
  await choose(page, file);
  const third = await held;
  await useLogin(page, await signIn(host.url, member.user.email));
  await third.fulfill({ status: 401 });
  await expectUploaded(page, file);
  expect(fromStart()).toBe(1);
});

test("an upload outlasts a component that is down, and a proxy's 502", async (context) => {
  const page = await open(context, CHUNKED);
  const { held, fromStart } = await holdThirdChunk(page);
  const file = fileOf('patient.bin');
  await choose(page, file);
  const third = await held;
  await host.cli('component', 'stop', 'files');
  await page.route('**/api/uploads/*', (route) => route.fulfill({ status: 502 }), { times: 1 });
  await third.continue();
  await page.getByText('Reconnecting').waitFor();
  await host.cli('component', 'start', 'files');
  await expectUploaded(page, file);
  expect(fromStart()).toBe(1);
});

test('a lost last reply is fetched again, and each side finishes once', async (context) => {
  const page = await open(context, CHUNKED);
  const before = await getJson(`${host.url}/files/finishes`);
  const files = [fileOf('lost.bin'), fileOf('lost and empty.bin', 0)];
  await choose(page, ...files);
  await expectUploaded(page, ...files);
  expect(await getJson(`${host.url}/files/finishes`)).toBe(before + 2);
});

test("a refusal opens a closed popup with the server's words, and can be retried", async (context) => {
  const page = await open(context, { popup: true });
  await page.getByRole('button', { name: 'Attach' }).waitFor();
  await page.evaluate(`uploader.current.addFilesToUppy([new File(['abc'], 'dear.txt')], 'test', true)`);
  await page.getByRole('alert').getByText('<Your> credit has run out.').waitFor();
  expect(await seriousViolations(page)).toEqual([]);
  await getJson(`${host.url}/files/grant`);
  await page.getByRole('button', { name: 'Retry' }).click();
  await expectUploaded(page, { ...fileOf('dear.txt'), buffer: Buffer.from('abc') });
});

test('of dropped files, those that break a restriction are named and the rest are uploaded', async (context) => {
  const restrictions = { allowedFileExts: 'txt', maxFileSize: '1 kB', maxNumberOfFiles: 1 };
  const page = await open(context, { coreProps: { autoProceed: true, restrictions } });
  const drop = async (files: Record<string, string>) => {
    const dataTransfer = await page.evaluateHandle((given) => {
      const transfer = new DataTransfer();
      for (const [name, text] of Object.entries(given)) transfer.items.add(new File([text], name));
      return transfer;
    }, files);
    await page.getByText('Drop files here').dispatchEvent('drop', { dataTransfer });
  };

  await drop({ 'a.exe': 'a', 'big.txt': 'b'.repeat(1001), 'fine.TXT': 'c' });
  await expectUploaded(page, { ...fileOf('fine.TXT'), buffer: Buffer.from('c') });
  expect(await page.getByRole('alert').textContent()).toBe(
    'a.exe was not added. Allowed: TXT.\nbig.txt was not added. It is larger than 1 kB.',
  );
  await drop({ 'one.txt': '1', 'two.txt': '2' });
  await page.getByText('Choose at most 1 file.').waitFor();
  await drop({ 'next.txt': '3' });
  await expect.poll(() => page.evaluate('results.length')).toBe(2);
});
