import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { existsSync, readdirSync, readFileSync, renameSync, statSync, writeFileSync } from 'node:fs';
import { open } from 'node:fs/promises';
import { request } from 'node:http';
import { join } from 'node:path';
import express, { type Request, type RequestHandler, type Response } from 'express';
import express4 from 'express4';
import { beforeEach, describe, expect, onTestFinished, test, vi } from 'vitest';
import { tempFolder, writeFiles } from '../../../test/support/folders.ts';
import { setVariables } from '../../../test/support/sdk.ts';
import {
  begin,
  hashOf,
  head,
  idOf,
  named,
  offsetAt,
  openPatch,
  patch,
  post,
  serve,
  TUS,
  tusUpload,
  visibleIn,
} from '../../../test/support/uploads.ts';
import { logger, setLogger } from '../../sdk/logger.ts';
import { csrf } from '../../sdk/middlewares/csrf.ts';
import { getCsrfSecret, sign } from '../../sdk/util/csrf.ts';
import { initLocalStorageServer } from './local-storage-server.ts';
import type { LocalStorageOptions, UploadMetadata } from './types.ts';

const DAY = 24 * 60 * 60 * 1000;
const PNG = Buffer.from(
  'iVBORw0KGgoAAAANSUhEUgAAAAEAAAABCAYAAAAfFcSJAAAADUlEQVR42mNk+M9QDwADhgGAWjR9awAAAABJRU5ErkJggg==',
  'base64',
);

const log = { debug: vi.fn(), info: vi.fn(), warn: vi.fn(), error: vi.fn() };
beforeEach(() => {
  vi.clearAllMocks();
  setLogger(log);
  return () => setLogger(logger);
});

const signIn: RequestHandler = (req, _res, next) => {
  if (req.headers['x-as']) Object.assign(req, { user: { did: req.headers['x-as'] } });
  next();
};

type Options = Partial<LocalStorageOptions<Request, Response>>;

async function start(options: Options = {}, { framework = express, before = [] as RequestHandler[] } = {}) {
  const path = options.path ?? join(tempFolder(), 'uploads');
  const hook = vi.fn((_req: Request, _res: Response, { id }: UploadMetadata): unknown => ({ id }));
  const server = initLocalStorageServer({ path, express: framework, onUploadFinish: hook, ...options });
  onTestFinished(server.close);
  const router = framework.Router().use('/uploads', signIn, ...before, server.handle);
  const origin = await serve(framework().use('/api', router));
  return {
    path,
    hook,
    server,
    origin,
    endpoint: `${origin}/api/uploads`,
    stored: (url: string) => readFileSync(join(path, idOf(url))),
    dataOf: (url: string) => join(path, '.uploads/pending', idOf(url), '.data'),
    pending: () => (existsSync(join(path, '.uploads/pending')) ? readdirSync(join(path, '.uploads/pending')) : []),
  };
}

async function fileHandles() {
  const file = await open(import.meta.filename);
  await file.close();
  onTestFinished(() => void vi.restoreAllMocks());
  return Object.getPrototypeOf(file);
}

describe.each([
  ['Express 5', express],
  ['Express 4', express4 as typeof express],
])('%s', (_name, framework) => {
  test('stores a file behind body parsers, tells the callback, and answers with its result', async () => {
    const before = [framework.json(), framework.urlencoded({ extended: true })];
    const { endpoint, hook, path, stored } = await start({}, { framework, before });
    const content = randomBytes(300_000);
    const metadata = { filename: 'C:\\docs\\Report.BIN', filetype: 'application/x-report' };
    const { url, status, body } = await tusUpload(content, { endpoint, chunkSize: 100_000, metadata });

    const id = idOf(url);
    expect(url).toMatch(/\/api\/uploads\/[0-9a-f]{32}\.bin$/);
    expect([status, JSON.parse(body)]).toEqual([200, { id }]);
    expect(hashOf(stored(url))).toBe(hashOf(content));
    expect(visibleIn(path)).toEqual([id]);
    expect(hook).toHaveBeenCalledOnce();
    expect(hook.mock.calls[0]?.[2]).toMatchObject({
      id,
      size: 300_000,
      offset: 300_000,
      metadata: { filename: 'Report.BIN', filetype: 'application/x-report' },
      runtime: { absolutePath: join(path, id), originFileName: 'Report.BIN', hashFileName: id },
    });
  });

  test('takes a body that a raw parser has read, and explains one that a text parser has spoilt', async () => {
    const raw = await start({ express: framework() }, { framework, before: [framework.raw({ type: '*/*' })] });
    const { url } = await tusUpload(PNG, { endpoint: raw.endpoint });
    expect(raw.stored(url)).toEqual(PNG);

    const text = await start({}, { framework, before: [framework.text({ type: '*/*' })] });
    expect((await patch(await begin(text.endpoint, 2), 0, 'ab')).status).toBe(500);
    expect(String(log.error.mock.calls[0])).toContain('Mount the upload server before it');
  });
});

describe('ways to send', () => {
  test.each([
    ['with the creation', { uploadDataDuringCreation: true }],
    ['begun with the creation', { uploadDataDuringCreation: true, chunkSize: 400 }],
    ['with a deferred length', { uploadLengthDeferred: true, chunkSize: 400 }],
    ['without the PATCH method', { overridePatchMethod: true }],
  ])('%s, the callback succeeds once, even after it has failed', async (_name, options) => {
    const { endpoint, hook, path, stored, pending } = await start();
    hook.mockRejectedValueOnce(new Error('The database is away.'));
    const content = randomBytes(1000);
    const { url, body } = await tusUpload(content, { endpoint, ...options });
    expect(JSON.parse(body)).toEqual({ id: idOf(url) });
    expect(stored(url)).toEqual(content);
    expect(hook).toHaveBeenCalledTimes(2);
    expect([visibleIn(path), pending()]).toEqual([[idOf(url)], []]);
  });

  test('an empty file is finished by its POST', async () => {
    const { endpoint, stored } = await start();
    const { url, status, body } = await tusUpload(Buffer.alloc(0), { endpoint });
    expect([status, JSON.parse(body), stored(url).length]).toEqual([200, { id: idOf(url) }, 0]);
  });

  test('without a callback, the answers are those of plain tus', async () => {
    const { endpoint } = await start({ onUploadFinish: undefined });
    expect((await tusUpload(PNG, { endpoint })).status).toBe(204);
    expect((await post(endpoint, 0)).status).toBe(201);
  });

  test('the published Uploader gets its base URL and its header, and does not pick the id', async () => {
    const { endpoint, origin } = await start();
    const headers = { 'x-uploader-file-name': 'chosen.png', 'x-uploader-base-url': '/media/api/uploads' };
    const created = await post(endpoint, 2, { ...headers, ...named('a.png') });
    const location = String(created.headers.get('location'));
    expect(location).toMatch(/^\/media\/api\/uploads\/[0-9a-f]{32}\.png$/);
    expect(created.headers.has('x-uploader-file-exist')).toBe(false);

    const last = await patch(origin + location.replace('/media', ''), 0, 'ab', headers);
    expect(last.status).toBe(200);
    expect(Object.fromEntries(last.headers)).toMatchObject({
      'x-uploader-file-exist': 'true',
      'upload-offset': '2',
      'tus-resumable': '1.0.0',
    });
  });

  test('malformed requests are refused, and store nothing', async () => {
    const { endpoint, pending } = await start();
    expect((await fetch(endpoint, { method: 'POST' })).status).toBe(412);
    expect((await post(endpoint, -1)).status).toBe(400);
    expect((await post(endpoint, 1, { 'upload-metadata': 'filename ???' })).status).toBe(400);
    expect((await fetch(endpoint, { method: 'PUT' })).status).toBe(405);
    for (const id of ['', 'none', '.uploads', '..%2Fx', '%', 'x'.repeat(300)]) {
      expect((await head(`${endpoint}/${id}`)).status).toBe(404);
    }
    expect(pending()).toEqual([]);
    expect((await patch(await begin(endpoint, 9), 3, 'abc')).status).toBe(409);
  });
});

describe('a callback that fails', () => {
  test('never looks like success, shows no file, and costs no second transfer', async () => {
    const { endpoint, hook, path, pending, stored } = await start();
    hook.mockRejectedValue(new Error('password=secret'));
    const failure = await tusUpload(PNG, { endpoint }).catch((error) => error.message);
    expect(failure).toContain('response code: 500');
    expect(failure).not.toContain('secret');
    expect(visibleIn(path)).toEqual([]);
    expect(pending()).toHaveLength(1);
    const url = `${endpoint}/${pending()[0]}`;
    expect(await offsetAt(url)).toBe(PNG.length - 1);
    expect((await fetch(url)).status).toBe(404);

    hook.mockResolvedValue({ saved: true });
    expect((await tusUpload(PNG, { uploadUrl: url })).body).toBe('{"saved":true}');
    expect(stored(url)).toEqual(PNG);
  });

  test.each([
    ['throws a tus error', () => Promise.reject({ status_code: 422, body: 'No cats.' })],
    ['throws an HTTP error', () => Promise.reject(Object.assign(new Error('No cats.'), { status: 422, expose: true }))],
    ['answers itself', (_req: Request, res: Response) => res.status(422).send('No cats.')],
  ])('rejects the file for good if it %s', async (_name, onUploadFinish) => {
    const { endpoint, path, pending } = await start({ onUploadFinish });
    const url = await begin(endpoint, 2);
    const response = await patch(url, 0, 'ab');
    expect([response.status, await response.text()]).toEqual([422, 'No cats.']);
    expect([(await head(url)).status, visibleIn(path), pending()]).toEqual([404, [], []]);
  });

  test('keeps the file when a call of its own got a 404', async () => {
    const { endpoint, hook, pending } = await start();
    hook.mockRejectedValue(Object.assign(new Error('No such bucket'), { statusCode: 404 }));
    expect((await patch(await begin(endpoint, 2), 0, 'ab')).status).toBe(500);
    expect(pending()).toHaveLength(1);
  });

  test.each([
    ['throwing', () => Promise.reject({ status_code: 402, body: 'No credit.' })],
    ['answering', (_req: Request, res: Response) => res.status(402).send('No credit.')],
  ])('onUploadCreate refuses by %s', async (_name, onUploadCreate) => {
    const { endpoint, pending } = await start({ onUploadCreate });
    const response = await post(endpoint, 2, {}, 'ab');
    expect([response.status, await response.text(), pending()]).toEqual([402, 'No credit.', []]);
  });
});

describe('the result', () => {
  test('can be had again, after a restart too, while the callback has run once', async () => {
    const { endpoint, hook, path } = await start();
    const url = await begin(endpoint, 2);
    const lost = openPatch(url, 0);
    hook.mockImplementation(async (_req, res) => {
      lost.destroy();
      await once(res, 'close');
      return { url: '/final' };
    });
    lost.end('ab');
    await expect.poll(() => hook.mock.calls.length).toBe(1);
    expect(await offsetAt(url)).toBe(2);

    const restarted = await start({ path, onUploadFinish: hook });
    const again = await Promise.all([patch(url, 2), patch(`${restarted.endpoint}/${idOf(url)}`, 2)]);
    expect(await Promise.all(again.map((each) => each.json()))).toEqual([{ url: '/final' }, { url: '/final' }]);
    expect(hook).toHaveBeenCalledOnce();
  });

  test.each(['', 'ab'])('of a POST that carries all of %j can be had again by its idempotency key', async (body) => {
    const { endpoint, hook } = await start();
    const send = async (headers = {}) =>
      (await post(endpoint, body.length, { 'idempotency-key': 'k', ...headers }, body)).json();
    const [first, second] = await Promise.all([send(), send()]);
    expect(first).toEqual({ id: expect.stringMatching(/^[0-9a-f]{32}$/) });
    expect(second).toEqual(first);
    expect(hook).toHaveBeenCalledOnce();
    expect(await send({ 'x-as': 'zOther' })).not.toEqual(first);
  });

  test.each([
    ['text', '"text"'],
    ['{"serialised":true}', '{"serialised":true}'],
    [{ credit: 10n }, '{"credit":"10"}'],
    [undefined, '{}'],
  ])('%o is sent as %s', async (result, json) => {
    const { endpoint } = await start({ onUploadFinish: () => result });
    expect((await tusUpload(PNG, { endpoint })).body).toBe(json);
  });

  test('outlives a file that the callback moves or deletes, until it expires', async () => {
    const { endpoint, hook, path, server } = await start();
    hook.mockImplementationOnce((_req, _res, { runtime }) => renameSync(runtime.absolutePath, join(path, 'moved')));
    hook.mockImplementationOnce((_req, _res, { id }) => server.delete(id));
    const urls = [(await tusUpload(PNG, { endpoint })).url, (await tusUpload(PNG, { endpoint })).url];
    await server.cleanUpExpiredUploads();
    expect(visibleIn(path)).toEqual(['moved']);
    for (const url of urls) expect((await patch(url, PNG.length)).status).toBe(200);

    moveClock(4 * DAY);
    await server.cleanUpExpiredUploads();
    expect(readdirSync(join(path, '.uploads/finished'))).toEqual([]);
  });
});

describe('resuming', () => {
  test('a stalled PATCH gives way, also to another server of the folder', async () => {
    const { endpoint, dataOf, path, stored } = await start({ lockDrainTimeout: 10 });
    const other = await start({ path });
    const content = randomBytes(200_000);
    const url = await begin(endpoint, content.length);
    openPatch(url, 0, { 'content-length': '200000' }).write(content.subarray(0, 100_000));
    await expect.poll(() => statSync(dataOf(url)).size).toBe(100_000);

    const uploadUrl = `${other.endpoint}/${idOf(url)}`;
    expect(await offsetAt(uploadUrl)).toBe(100_000);
    await tusUpload(content, { uploadUrl });
    expect(hashOf(stored(url))).toBe(hashOf(content));
  });

  test("a slow PATCH gets its offset, not Node's 408, at which a client would give up", async () => {
    const { server, stored } = await start();
    const timeouts = { requestTimeout: 5000, connectionsCheckingInterval: 100 };
    const url = await begin(await serve(server.handle, timeouts), 4);
    const slow = openPatch(url, 0, { 'content-length': '4' });
    slow.write('ab');
    const [response] = await once(slow, 'response');
    expect([response.statusCode, response.headers['upload-offset']]).toEqual([204, '2']);
    await patch(url, 2, 'cd');
    expect(String(stored(url))).toBe('abcd');
  });

  test('goes on from the stored offset after a 401', async () => {
    const offsets: unknown[] = [];
    const expiring: RequestHandler = (req, res, next) => {
      if (req.method === 'PATCH' && offsets.push(req.headers['upload-offset']) === 3) res.sendStatus(401);
      else next();
    };
    const { endpoint, stored } = await start({}, { before: [expiring] });
    const content = randomBytes(400);
    const { url } = await tusUpload(content, { endpoint, chunkSize: 100, onShouldRetry: () => true });
    expect(offsets).toEqual(['0', '100', '200', '200', '300']);
    expect(stored(url)).toEqual(content);
  });

  test('a full disk is named, and leaves the upload resumable', async () => {
    const { endpoint, stored } = await start();
    const content = randomBytes(3_000_000);
    const url = await begin(endpoint, content.length);
    const handles = await fileHandles();
    const { writev } = handles;
    const full = vi.spyOn(handles, 'writev').mockImplementation(function (this: unknown, chunks, position) {
      const room = 1234 - Number(position);
      if (room === 0) return Promise.reject(Object.assign(new Error('no space left'), { code: 'ENOSPC' }));
      return writev.call(this, [Buffer.concat(chunks as Buffer[]).subarray(0, room)], position);
    });
    const response = await patch(url, 0, content);
    expect([response.status, await response.text()]).toEqual([507, expect.stringContaining('is full')]);
    expect(await offsetAt(url)).toBe(1234);

    full.mockRestore();
    await tusUpload(content, { uploadUrl: url });
    expect(hashOf(stored(url))).toBe(hashOf(content));
  });

  test('bytes that could not be flushed are not acknowledged', async () => {
    const { endpoint } = await start();
    const url = await begin(endpoint, 9);
    await patch(url, 0, 'abc');
    const datasync = vi.spyOn(await fileHandles(), 'datasync');
    datasync.mockRejectedValueOnce(new Error('EIO'));
    expect((await patch(url, 3, 'def')).status).toBe(500);
    datasync.mockRejectedValueOnce(new Error('EIO'));
    expect((await head(url)).status).toBe(423);
    expect(await offsetAt(url)).toBe(3);
  });

  test('a record of a later format is refused, and kept', async () => {
    const { endpoint, dataOf, server } = await start();
    const url = await begin(endpoint, 9);
    writeFileSync(join(dataOf(url), '../.record.json'), '{"version":2}');
    expect((await patch(url, 0, 'abc')).status).toBe(500);
    expect(String(log.error.mock.calls[0])).toContain('has format 2');
    moveClock(4 * DAY);
    await server.cleanUpExpiredUploads();
    expect(existsSync(dataOf(url))).toBe(true);
  });
});

describe('limits', () => {
  test('a declared length is refused at once, by a message that names the limit', async () => {
    const response = await post((await start()).endpoint, 10e9 + 1);
    expect([response.status, await response.text()]).toEqual([413, expect.stringContaining('limit of 10000000000')]);
    const { endpoint } = await start({ maxSize: (req) => (req.headers['x-as'] ? 10 : 1) });
    expect([(await post(endpoint, 5)).status, (await post(endpoint, 5, { 'x-as': 'zA' })).status]).toEqual([413, 201]);
  });

  test('an upload of unknown length cannot outgrow the limit', async () => {
    const { endpoint, dataOf } = await start({ maxSize: 100 });
    const [atOnce, inParts, chunked] = [await begin(endpoint), await begin(endpoint), await begin(endpoint)];
    expect((await patch(atOnce, 0, 'x'.repeat(200))).status).toBe(413);

    const statuses = [];
    for (const offset of [0, 50, 100]) statuses.push((await patch(inParts, offset, 'x'.repeat(50))).status);
    expect(statuses).toEqual([204, 204, 413]);

    const req = openPatch(chunked, 0);
    for (let part = 0; part < 4; part++) req.write('x'.repeat(50));
    expect((await once(req.end(), 'response'))[0].statusCode).toBe(413);
    for (const url of [atOnce, inParts, chunked]) expect(statSync(dataOf(url)).size).toBeLessThanOrEqual(100);
  });

  test.each([
    ['photo.png', PNG, 'image/png', '.png'],
    ['photo.html', PNG, 'image/png', ''],
    ['photo.zip', PNG, 'image/png', ''],
    ['paper.pdf', Buffer.from('%PDF-1.4\n1 0 obj\n'), 'application/pdf', '.pdf'],
    ['table.CSV', Buffer.from('BMI,age\r\n21,30\r\n'), 'text/csv', '.csv'],
    ['wide.csv', Buffer.from('\ufeffa,b\r\n', 'utf16le'), 'text/csv', '.csv'],
  ])('%s is allowed by its content', async (filename, content, detectedType, extension) => {
    const { endpoint, hook } = await start({ allowedTypes: ['image/*', 'application/pdf', 'text/csv'] });
    const { url } = await tusUpload(content, { endpoint, metadata: { filename } });
    expect(hook.mock.calls[0]?.[2].runtime.detectedType).toBe(detectedType);
    expect(idOf(url).slice(32)).toBe(extension);
    expect((await fetch(url)).headers.get('content-type')).toContain(detectedType);
  });

  test.each([
    ['photo.png', '<html><p>text</p></html>', 'text/plain'],
    ['logo.svg', '<svg xmlns="http://www.w3.org/2000/svg"/>', 'image/svg+xml'],
    ['photo.jpg', '\x01\x02\x03\x04', 'application/octet-stream'],
    ['empty.png', '', 'text/plain'],
  ])('%s is refused by its content', async (filename, content, type) => {
    const { endpoint, hook, path, pending } = await start({ allowedTypes: ['image/*'] });
    const upload = tusUpload(Buffer.from(content), { endpoint, metadata: { filename, filetype: 'image/png' } });
    await expect(upload).rejects.toThrow(`415, response text: This file is ${type}. Choose one of: image/*.`);
    expect([hook.mock.calls, visibleIn(path), pending()]).toEqual([[], [], []]);
  });
});

describe('who may do what', () => {
  const [owner, stranger] = [{ 'x-as': 'zOwner' }, { 'x-as': 'zStranger' }];
  const remove = (url: string, headers = {}) => fetch(url, { method: 'DELETE', headers: { ...TUS, ...headers } });

  test("nobody resumes or deletes another's upload, or reads its result", async () => {
    const { endpoint, stored } = await start();
    const url = await begin(endpoint, 2, owner);
    const attempts = async (offset: number, headers = {}) =>
      (await Promise.all([head(url, headers), patch(url, offset, '', headers), remove(url, headers)])).map(
        ({ status }) => status,
      );
    expect(await attempts(0, stranger)).toEqual([404, 404, 404]);
    expect(await attempts(0)).toEqual([401, 401, 401]);
    await patch(url, 0, 'ab', owner);
    expect(await attempts(2, stranger)).toEqual([404, 404, 404]);
    expect(await attempts(2, owner)).toEqual([200, 200, 403]);
    expect(String(stored(url))).toBe('ab');
  });

  test('a client deletes an unfinished upload, and a finished one only if the app allows it', async () => {
    const { endpoint, path, pending } = await start({ disableTerminationForFinishedUploads: false });
    for (const url of [await begin(endpoint, 2), (await tusUpload(PNG, { endpoint })).url]) {
      expect([(await remove(url)).status, (await head(url)).status]).toEqual([204, 404]);
    }
    expect([visibleIn(path), pending()]).toEqual([[], []]);
  });

  test('the app deletes a file with its record, and nothing outside the folder', async () => {
    const { endpoint, path, server } = await start();
    const { url } = await tusUpload(PNG, { endpoint });
    await server.delete(idOf(url));
    await server.delete(idOf(url));
    expect([visibleIn(path), readdirSync(join(path, '.uploads/finished'))]).toEqual([[], []]);
    for (const id of ['../other', '.uploads', '']) await expect(server.delete(id)).rejects.toThrow('id of an upload');
  });

  test('csrf() in front lets a client with the token through', async () => {
    setVariables({ BLOCKLET_SESSION_SECRET: 'secret', BLOCKLET_APP_ASK: '00'.repeat(64) });
    const { endpoint } = await start({}, { before: [csrf()] });
    const token = sign(getCsrfSecret(), 'login');
    const cookie = `login_token=login; x-csrf-token=${token}`;
    expect((await post(endpoint, 2, { cookie })).status).toBe(403);
    expect((await tusUpload(PNG, { endpoint, headers: { cookie, 'x-csrf-token': token } })).status).toBe(200);
  });

  test('only listed origins get CORS headers, on refusals too', async () => {
    const origin = { origin: 'https://site.example' };
    const allowed = async (options: Options, size: number) =>
      (await post((await start(options)).endpoint, size, origin)).headers.get('access-control-allow-origin');
    expect(await allowed({}, 1)).toBeNull();
    for (const size of [1, 11e9]) expect(await allowed({ allowedOrigins: [origin.origin] }, size)).toBe(origin.origin);
  });

  test('a name of the app never replaces a file', async () => {
    const { endpoint, stored } = await start({ namingFunction: (_req, { filename }) => String(filename) });
    const { url } = await tusUpload(PNG, { endpoint, metadata: { filename: 'logo.png' } });
    expect((await post(endpoint, 2, named('logo.png'), 'ab')).status).toBe(409);
    expect((await post(endpoint, 2, named('../logo.png'), 'ab')).status).toBe(500);
    expect([idOf(url), stored(url)]).toEqual(['logo.png', PNG]);
  });
});

describe('addresses and downloads', () => {
  test('Location works behind a proxy with its own scheme, host and prefix', async () => {
    const { origin } = await start();
    const proxy = await serve((req, res) => {
      const forwarded = { 'x-forwarded-proto': 'https, http', 'x-forwarded-prefix': '/media', host: 'inner' };
      const options = { method: req.method, headers: { ...req.headers, ...forwarded } };
      const target = origin + req.url?.replace(/^\/media|.*/, (found) => (found === '/media' ? '' : '/none'));
      req.pipe(request(target, options, (reply) => reply.pipe(res.writeHead(Number(reply.statusCode), reply.headers))));
    });
    const { url, status } = await tusUpload(PNG, { endpoint: `${proxy}/media/api/uploads/?a=1`, retryDelays: null });
    expect([url, status]).toEqual([`${proxy}/media/api/uploads/${idOf(url)}`, 200]);
  });

  test.each(['//elsewhere.example', 'https://elsewhere.example', '/\\elsewhere.example'])(
    'Location ignores the base %s',
    async (base) => {
      const created = await post((await start()).endpoint, 1, { 'x-uploader-base-url': base });
      expect(created.headers.get('location')).toMatch(/^\/api\/uploads\/\w+$/);
    },
  );

  test.each(['报告 2024 (终).png', 'a"b\r\nc; d=%41.png'])('the name %j survives a restart', async (filename) => {
    const { endpoint, path } = await start();
    const { url } = await tusUpload(PNG, { endpoint, metadata: { filename } });
    const response = await fetch(`${(await start({ path })).endpoint}/${idOf(url)}`);
    const header = String(response.headers.get('content-disposition'));
    const [, encoded] = /^inline; filename="[ !#-~]+"; filename\*=UTF-8''([\w.%-]+)$/.exec(header) ?? [];
    expect(decodeURIComponent(String(encoded))).toBe(filename);
    expect(hashOf(await response.arrayBuffer())).toBe(hashOf(PNG));
  });

  test.each([
    ['page.html', '<p>Hello</p>', ''],
    ['logo.svg', '<svg xmlns="http://www.w3.org/2000/svg"/>', '.svg'],
  ])('%s is served in a sandbox', async (filename, content, extension) => {
    const { url } = await tusUpload(Buffer.from(content), {
      endpoint: (await start()).endpoint,
      metadata: { filename },
    });
    expect(idOf(url).slice(32)).toBe(extension);
    expect((await fetch(url, { method: 'HEAD' })).headers.get('content-security-policy')).toBe('sandbox');
  });
});

function moveClock(ms: number) {
  vi.useFakeTimers({ toFake: ['Date'], now: Date.now() + ms });
  onTestFinished(() => void vi.useRealTimers());
}

describe('clean-up', () => {
  test('removes the abandoned upload, and neither the active nor the finished one', async () => {
    const { endpoint, server, dataOf, pending } = await start();
    const [abandoned, active] = [await begin(endpoint, 9), await begin(endpoint, 9)];
    const finished = (await tusUpload(PNG, { endpoint })).url;
    moveClock(4 * DAY);
    // The file system keeps its own time.
    const file = await open(dataOf(active));
    await file.utimes(new Date(), new Date()).finally(() => file.close());

    expect((await head(abandoned)).status).toBe(410);
    expect(await server.cleanUpExpiredUploads()).toBe(1);
    expect(pending()).toEqual([idOf(active)]);
    expect([await offsetAt(active), await offsetAt(finished), (await fetch(finished)).status]).toEqual([0, 70, 200]);
  });

  test('runs every hour', async () => {
    const { endpoint, path, pending } = await start();
    await begin(endpoint, 9);
    vi.useFakeTimers({ toFake: ['setInterval', 'Date'] });
    onTestFinished(initLocalStorageServer({ path, expiredUploadTime: 1000 }).close);
    vi.advanceTimersByTime(60 * 60 * 1000);
    await vi.waitFor(() => expect(pending()).toEqual([]), 5000).finally(vi.useRealTimers);
  });

  test("hides the published package's partial uploads, and leaves all else of its folder", async () => {
    const sidecar = (id: string, size: number, offset: number) => JSON.stringify({ id, size, offset, metadata: {} });
    const { path, server, endpoint } = await start();
    const kept = { 'short.jpg': 'ab', 'short.jpg.json': sidecar('short.jpg', 9, 9), own: 'a', 'own.json': '{' };
    writeFiles(path, { ...kept, 'part.bin': 'abc', 'part.bin.json': sidecar('part.bin', 9, 0) });
    await server.cleanUpExpiredUploads();
    expect(visibleIn(path).sort()).toEqual(Object.keys(kept).sort());
    expect(await offsetAt(`${endpoint}/part.bin`)).toBe(3);

    moveClock(4 * DAY);
    expect(await server.cleanUpExpiredUploads()).toBe(1);
    expect(visibleIn(path).sort()).toEqual(Object.keys(kept).sort());
  });
});

describe('the options of tus', () => {
  test('generateUrl and getFileIdFromRequest give an upload an address of another shape', async () => {
    const { endpoint, hook } = await start({
      generateUrl: (_req, { proto, host, path, id }) => `${proto}://${host}${path}/${id}/bytes`,
      getFileIdFromRequest: (req, last) => (last === 'bytes' ? req.path.split('/')[1] : `../${last}`),
    });
    const { url } = await tusUpload(Buffer.from('abc'), { endpoint, chunkSize: 2 });
    const id = hook.mock.calls[0]?.[2].id;
    expect([url, await (await fetch(url)).text()]).toEqual([`${endpoint}/${id}/bytes`, 'abc']);
    expect((await head(`${endpoint}/${id}`)).status).toBe(404);
  });

  test('onIncomingRequest may refuse, and onResponseError may reword that', async () => {
    const { endpoint } = await start({
      onIncomingRequest(req, _res, id) {
        if (req.method === 'PATCH') throw { status_code: 403, body: id };
      },
      onResponseError: (_req, _res, error) => ({ status_code: 418, body: `Not ${(error as { body: string }).body}` }),
    });
    const url = await begin(endpoint, 3);
    const response = await patch(url, 0, 'abc');
    expect([response.status, await response.text(), await offsetAt(url)]).toEqual([418, `Not ${idOf(url)}`, 0]);
  });

  test.each([false, true])('a locker takes the place of the files, also when promised: %s', async (isPromised) => {
    const steps: string[] = [];
    const note = (step: string) => async () => void steps.push(step);
    const locker = { newLock: (id: string) => ({ lock: note(`lock ${id}`), unlock: note('unlock') }) };
    const { endpoint } = await start({ locker: isPromised ? Promise.resolve(locker) : locker });
    const url = await begin(endpoint, 3);
    expect(steps).toEqual([`lock ${idOf(url)}`, 'unlock']);
  });
});

test.each([
  [{ path: undefined }, 'path must be the folder for uploads'],
  [{ maxSize: '10mb' }, 'maxSize must be a number of bytes, but is "10mb"'],
  [{ expiredUploadTime: '3d' }, 'expiredUploadTime must be a number of milliseconds'],
  [{ allowedTypes: ['.png'] }, 'allowedTypes must be a list of media types'],
  [{ locker: () => ({}) }, 'a locker or a promise of one'],
  [{ onUploadFinish: 'save' }, 'onUploadFinish must be a function'],
])('the option %o is refused', (options, message) => {
  expect(() => initLocalStorageServer({ path: 'uploads', ...options } as never)).toThrow(message);
});
