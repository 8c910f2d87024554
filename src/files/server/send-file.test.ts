import { randomBytes } from 'node:crypto';
import { appendFileSync, rmSync, statSync, symlinkSync, truncateSync, utimesSync, writeFileSync } from 'node:fs';
import { connect } from 'node:net';
import { join } from 'node:path';
import { buffer } from 'node:stream/consumers';
import { setTimeout as sleep } from 'node:timers/promises';
import { brotliCompressSync, brotliDecompressSync, gunzipSync, gzipSync } from 'node:zlib';
import { describe, expect, it } from 'vitest';
import { descriptorsIn, serveFiles } from '../../../test/support/files.ts';
import { tempFolder } from '../../../test/support/folders.ts';
import { replaceFile } from '../../../test/support/sdk.ts';
import { cachedContent } from './content.ts';
import { findInside } from './find-inside.ts';
import { MemoryCache } from './memory-cache.ts';
import { sendFile } from './send-file.ts';

const NPM_DATE = 499162500;
const MB = 1024 * 1024;

async function serve(files, options = {}, before = (_res, _file) => {}) {
  const dir = tempFolder(files);
  const client = await serveFiles(async (req, res) => {
    const file = findInside(dir, req.url.slice(1));
    before(res, file);
    const isSent = file && (await sendFile(req, res, file, options).catch(() => res.writeHead(500).end()));
    if (!isSent) res.writeHead(404).end();
  });
  return { ...client, dir };
}

describe.each([
  ['from memory', 1000],
  ['streamed', MB],
])('a file %s', (_, size) => {
  const bytes = randomBytes(size);

  it('answers GET and HEAD with the same headers', async () => {
    const { get } = await serve({ 'a.MP4': bytes });
    const [whole, head] = [await get('/a.MP4'), await get('/a.MP4', { range: 'bytes=0-1' }, 'HEAD')];
    expect(whole.bytes.equals(bytes)).toBe(true);
    expect(whole.headers).toMatchObject({ 'content-type': 'video/mp4', 'content-length': String(size) });
    expect(head).toMatchObject({ status: 200, text: '', headers: { ...whole.headers, date: expect.any(String) } });
  });

  it('serves ranges', async () => {
    const { get } = await serve({ a: bytes });
    const last = size - 1;
    for (const [range, start, end] of [
      ['0-0', 0, 0],
      ['10-', 10, last],
      ['-5', size - 5, last],
      [`-${size * 2}`, 0, last],
      [`5-${size * 2}`, 5, last],
      ['0-4,5-9', 0, 9],
    ]) {
      const reply = await get('/a', { range: `bytes=${range}` });
      expect([reply.status, reply.headers['content-range']], range).toEqual([206, `bytes ${start}-${end}/${size}`]);
      expect(reply.bytes.equals(bytes.subarray(start, end + 1)), range).toBe(true);
    }
    for (const range of ['bytes=0-1,50-60', 'items=0-1', 'nonsense', 'bytes=x-y']) {
      expect((await get('/a', { range })).status, range).toBe(200);
    }
    expect(await get('/a', { range: `bytes=${size}-` })).toMatchObject({
      status: 416,
      headers: { 'content-range': `bytes */${size}`, 'cache-control': 'no-store' },
    });
  });

  it('weighs conditions in the order of the standard', async () => {
    const { get } = await serve({ a: bytes });
    const { etag, 'last-modified': date } = (await get('/a')).headers;
    const [earlier, range] = [new Date(0).toUTCString(), 'bytes=0-1'];
    for (const [headers, status] of [
      [{ 'if-none-match': `"other", W/${etag}` }, 304],
      [{ 'if-none-match': '*', range }, 304],
      [{ 'if-none-match': '"other"', 'if-modified-since': date }, 200],
      [{ 'if-modified-since': date }, 304],
      [{ 'if-modified-since': earlier }, 200],
      [{ 'if-modified-since': 'never' }, 200],
      [{ 'if-match': etag, 'if-unmodified-since': earlier }, 200],
      [{ 'if-match': `W/${etag}` }, 412],
      [{ 'if-unmodified-since': earlier }, 412],
      [{ range, 'if-range': etag }, 206],
      [{ range, 'if-range': date }, 206],
      [{ range, 'if-range': `W/${etag}` }, 200],
      [{ range, 'if-range': earlier }, 200],
    ]) {
      expect((await get('/a', headers)).status, JSON.stringify(headers)).toBe(status);
    }
  });

  it.each([
    ['in place', writeFileSync],
    ['by a rename', replaceFile],
  ])('notices other bytes of the same size and date, written %s', async (_, write) => {
    const { get, dir } = await serve({});
    const path = join(dir, 'a');
    let etag = '"none"';
    for (const letter of 'abc') {
      write(path, letter.repeat(size));
      utimesSync(path, NPM_DATE, NPM_DATE);
      const reply = await get('/a', { 'if-none-match': etag });
      expect([reply.status, reply.text[0]]).toEqual([200, letter]);
      await sleep(50);
      ({ etag } = (await get('/a')).headers);
      expect(cachedContent(path, statSync(path)) !== undefined).toBe(size < MB);
    }
  });

  it('takes the length from what it opens, though the file changed after it was found', async () => {
    const changes = [
      (path) => appendFileSync(path, 'more'),
      (path) => truncateSync(path, size - 7),
      (path) => replaceFile(path, 'x'.repeat(size + 1)),
      rmSync,
    ];
    const { get } = await serve({ a: bytes }, {}, (_res, file) => changes.shift()(file.path));
    for (const length of [size + 4, size - 7, size + 1]) {
      const reply = await get('/a');
      expect([reply.bytes.length, reply.headers['content-length']]).toEqual([length, String(length)]);
    }
    expect((await get('/a')).status).toBe(404);
  });
});

it.each([
  ['a small file', 'a', 10],
  ['a large script', 'a.js', MB],
])('keeps the ETag of %s that is installed again, until a byte changes', async (_, name, size) => {
  const text = 'x'.repeat(size);
  const { get, dir } = await serve({ [name]: text });
  const { etag } = (await get(`/${name}`)).headers;
  replaceFile(join(dir, name), text);
  expect((await get(`/${name}`, { 'if-none-match': etag })).status).toBe(304);
  writeFileSync(join(dir, name), `${text.slice(1)}y`);
  expect(await get(`/${name}`, { 'if-none-match': etag })).toMatchObject({ status: 200, text: `${text.slice(1)}y` });
});

it('gives a middleware that wraps write chunks that it may keep', async () => {
  const [bytes, kept] = [randomBytes(3 * MB), []];
  const { get } = await serve({ a: bytes }, {}, (res) => {
    const write = res.write.bind(res);
    res.write = (chunk) => kept.push(chunk) && write(chunk);
  });
  expect((await get('/a')).bytes.equals(bytes)).toBe(true);
  expect(Buffer.concat(kept).equals(bytes)).toBe(true);
});

it('breaks the connection if a file is cut short while it is sent', async () => {
  const { open, dir } = await serve({ a: '' });
  truncateSync(join(dir, 'a'), 200 * MB);
  const res = await open('/a');
  truncateSync(join(dir, 'a'), MB);
  await expect(buffer(res)).rejects.toThrow('aborted');
});

it.runIf(process.platform === 'linux')('closes its descriptor however a request ends', async () => {
  const { open, get, dir, port } = await serve({ a: '' });
  truncateSync(join(dir, 'a'), 200 * MB);
  await Promise.all([get('/a', {}, 'HEAD'), get('/a', { 'if-none-match': '*' }), get('/a', { 'if-match': '"no"' })]);
  const downloads = await Promise.all(Array.from({ length: 20 }, () => open('/a')));
  await expect.poll(() => descriptorsIn(dir)).toBe(20);

  const request = 'GET /a HTTP/1.1\r\nHost: a\r\n\r\n';
  const pipelined = connect(port, '127.0.0.1', () => pipelined.write(request.repeat(5)));
  await expect.poll(() => descriptorsIn(dir)).toBe(21);
  const hasty = connect(port, '127.0.0.1', () => hasty.write(request, () => hasty.destroy()));
  await get('/a', {}, 'HEAD');
  for (const client of [pipelined, ...downloads]) client.destroy();
  await expect.poll(() => descriptorsIn(dir)).toBe(0);
});

describe('precompressed siblings', () => {
  const code = 'console.log(1);';
  const files = { 'app.js': code, 'app.js.br': brotliCompressSync(code), 'app.js.gz': gzipSync(code) };

  it('follow Accept-Encoding, and add to Vary', async () => {
    const { get } = await serve(files, {}, (res) => res.setHeader('vary', 'Origin'));
    const etags = new Set();
    for (const [accepted, encoding] of [
      ['gzip, deflate, br', 'br'],
      ['GZIP', 'gzip'],
      ['br;q=0.5, gzip', 'gzip'],
      ['br; q=0, *', 'gzip'],
      ['gzip;q=0.1, identity', undefined],
      ['', undefined],
    ]) {
      const { headers, bytes } = await get('/app.js', { 'accept-encoding': accepted });
      expect(headers['content-encoding'], accepted).toBe(encoding);
      expect(headers).toMatchObject({
        vary: 'Origin, Accept-Encoding',
        'content-type': 'text/javascript; charset=utf-8',
      });
      expect(String(({ br: brotliDecompressSync, gzip: gunzipSync }[encoding] ?? String)(bytes))).toBe(code);
      etags.add(headers.etag);
    }
    expect(etags.size).toBe(3);
    expect((await get('/app.js', { 'accept-encoding': 'br', range: 'bytes=0-6' })).text).toBe('console');
  });

  it('do not count if they are stale or links', async () => {
    const { get, dir } = await serve(files);
    utimesSync(join(dir, 'app.js.br'), NPM_DATE, NPM_DATE);
    rmSync(join(dir, 'app.js.gz'));
    symlinkSync(join(tempFolder({ secret: 'secret' }), 'secret'), join(dir, 'app.js.gz'));
    expect((await get('/app.js', { 'accept-encoding': 'br, gzip' })).text).toBe(code);
  });
});

it("sandboxes untrusted files by their final type, beside the app's own policy", async () => {
  const files = Object.fromEntries(['a.HTML', 'a.svg', 'a.xhtml', 'a.xml', 'a', 'a.pdf', 'a.mp4'].map((n) => [n, '']));
  const own = "img-src 'self'";
  const { get } = await serve(files, { isUntrusted: true }, (res) => res.setHeader('content-security-policy', own));
  for (const name of Object.keys(files)) {
    const policy = /pdf|mp4/.test(name) ? own : `${own}, sandbox`;
    expect((await get(`/${name}`)).headers['content-security-policy'], name).toBe(policy);
  }
  const retyped = await serve(files, { isUntrusted: true, headers: { 'content-type': 'video/mp4;a=b, text/html' } });
  expect((await retyped.get('/a.pdf')).headers['content-security-policy']).toBe('sandbox');
});

it('keeps within its budget, and drops what has gone unused longest', () => {
  const cache = new MemoryCache(3.5 * MB);
  const stats = { size: MB };
  for (const path of ['a', 'b', 'c', 'c']) cache.set(path, { stats });
  cache.get('a', stats);
  cache.set('d', { stats });
  expect(['a', 'b', 'c', 'd'].filter((path) => cache.get(path, stats))).toEqual(['a', 'c', 'd']);
});
