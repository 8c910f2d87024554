import { once } from 'node:events';
import { PassThrough, Readable } from 'node:stream';
import { text } from 'node:stream/consumers';
import { gzipSync } from 'node:zlib';
import { describe, expect, it, vi } from 'vitest';
import { joinApp, serveApi, setVariables } from '../../../test/support/sdk.ts';
import { call, waitForComponentRunning } from '../component.ts';
import { planRetries } from './retry-plan.ts';

const API = { name: 'api', path: '/x' };
const QUICK = { minTimeout: 1 };

const serveEcho = () =>
  serveApi(async (req, res) => {
    const { method, url, headers } = req;
    res.setHeader('x-reply', 'yes').end(JSON.stringify({ method, url, headers, body: await text(req) }));
  });

/** Answers with each status in turn, and then keeps to the last. */
async function serveStatuses(...statuses) {
  const times = [];
  await serveApi((req, res) => {
    const status = statuses[Math.min(times.push(performance.now()), statuses.length) - 1];
    req.resume().on('end', () => res.writeHead(status, { location: '/moved' }).end('{"error":"as told"}'));
  });
  return times;
}

describe('the target', () => {
  it.each(['api', 'The API', 'zApi'])('is found as %s', async (name) => {
    await serveEcho();
    expect((await call({ name, path: '/x' })).status).toBe(200);
  });

  it("is found by its name before another's title", async () => {
    const { entry } = await serveEcho();
    joinApp([{ name: 'pack', title: 'api' }, entry]);
    expect((await call(API)).status).toBe(200);
  });

  it.each([
    [[], 'ERR_COMPONENT_NOT_FOUND', 'BLOCKLET_MOUNT_POINTS'],
    [[{ name: 'other' }], 'ERR_COMPONENT_NOT_FOUND', 'It has: other.'],
    [[{ name: 'api' }], 'ERR_COMPONENT_NO_PORT', 'only holds files'],
    [[{ name: 'api', status: 8 }], 'ERR_COMPONENT_NOT_RUNNING', 'status: stopped'],
  ])('among %j gives %s', async (components, code, message) => {
    joinApp(components);
    await expect(call(API, QUICK)).rejects.toMatchObject({ code, message: expect.stringContaining(message) });
  });

  it('is looked up again for each attempt', async () => {
    const [old, next] = [await serveEcho(), await serveEcho()];
    joinApp([old.entry]);
    await old.stop();
    const onFailedAttempt = vi.fn((_error) => joinApp([next.entry]));
    expect((await call(API, { ...QUICK, onFailedAttempt })).status).toBe(200);
    expect(onFailedAttempt.mock.calls).toMatchObject([[{ code: 'ECONNREFUSED' }]]);
  });

  it('can be waited for', async () => {
    const { entry, stop } = await serveEcho();
    joinApp([{ ...entry, status: 5 }]);
    await expect(waitForComponentRunning('api', 20, 5)).rejects.toThrow(/20 ms.*status: starting/);
    const waiting = waitForComponentRunning('api', 5000, 5);
    joinApp([entry]);
    expect(await waiting).toBe(true);
    await stop();
    await expect(waitForComponentRunning('api', 0)).rejects.toThrow('does not listen');
  });
});

describe('the request', () => {
  it('is a POST by default, and its result has the shape of axios', async () => {
    await serveEcho();
    expect(await call({ ...API, headers: { 'X-Count': 2 } })).toMatchObject({
      status: 200,
      statusText: 'OK',
      headers: { 'x-reply': 'yes' },
      data: { method: 'POST', headers: { 'x-count': '2', 'x-component-did': 'zCaller' } },
    });
  });

  it('joins params to the query of the path, and escapes both', async () => {
    await serveEcho();
    const { data } = await call({ name: 'api', path: 'é b?a=1', params: { q: 'x&y', f: { n: 1 }, no: undefined } });
    expect(data.url).toBe('/%C3%A9%20b?a=1&q=x%26y&f%5Bn%5D=1');
  });

  it('takes params as a query string, and headers as those of fetch', async () => {
    await serveEcho();
    const { data } = await call({ ...API, params: '?q=a b&n=1', headers: new Headers({ 'X-Trace': 'abc' }) });
    expect(data).toMatchObject({ url: '/x?q=a+b&n=1', headers: { 'x-trace': 'abc' } });
  });

  it('takes params as a Map, and refuses headers that are no pairs', async () => {
    await serveEcho();
    expect((await call({ ...API, params: new Map([['q', 'a']]) })).data.url).toBe('/x?q=a');
    for (const headers of [['x-a', '1'], 'x-a']) {
      await expect(call({ ...API, headers })).rejects.toThrow('headers must be an object, or pairs');
    }
  });

  it.each(['get', 'PUT', 'PATCH', 'DELETE'])('carries JSON with %s', async (method) => {
    await serveEcho();
    const { data } = await call({ ...API, method, data: { a: 'é' } });
    expect(data).toMatchObject({ method: method.toUpperCase(), body: '{"a":"é"}' });
  });

  it.each([
    ['a stream', () => Readable.from(['pay', 'load'])],
    ['a web stream', () => new Blob(['payload']).stream()],
    ['a Blob', () => new Blob(['payload'])],
    ['an ArrayBuffer', () => new TextEncoder().encode('payload').buffer],
  ])('carries %s', async (_, make) => {
    await serveEcho();
    expect((await call({ ...API, data: make() })).data.body).toBe('payload');
  });

  it('carries a multipart form', async () => {
    await serveEcho();
    const form = new FormData();
    form.set('title', 'Dunes');
    const { headers, body } = (await call({ ...API, data: form })).data;
    expect((await new Response(body, { headers }).formData()).get('title')).toBe('Dunes');
  });

  it('fails with the error of its stream', async () => {
    await serveApi(() => {});
    const data = new PassThrough().destroy(new Error('disk gone'));
    await expect(call({ ...API, data })).rejects.toThrow('its data could not be read (disk gone)');
  });

  it.each([{ name: '' }, { path: undefined }, { method: 'G T' }, { timeout: -1 }, { responseType: 'blob' }])(
    'names the bad option in %o',
    async (bad) => {
      await expect(call({ ...API, ...bad })).rejects.toThrow(`${Object.keys(bad)[0]} must be`);
    },
  );

  it('needs the access key', async () => {
    await serveEcho();
    setVariables({ BLOCKLET_APP_ASK: undefined });
    await expect(call(API)).rejects.toThrow('BLOCKLET_APP_ASK is not set');
  });
});

describe('the reply', () => {
  it.each([
    ['json', '\uFEFF{"a":1}', { a: 1 }],
    ['json', 'plain', 'plain'],
    ['text', '{"a":1}', '{"a":1}'],
    ['arraybuffer', 'abc', Buffer.from('abc')],
  ])('as %s reads %j', async (responseType, body, expected) => {
    await serveApi((_, res) => res.end(body));
    expect((await call({ ...API, responseType })).data).toEqual(expected);
  });

  it('streams before it is complete, and carries the error if it is cut', async () => {
    const { stop } = await serveApi((_, res) => res.write('first'));
    const { data } = await call({ ...API, responseType: 'stream' });
    expect(String(await once(data, 'data'))).toBe('first');
    await Promise.all([expect(text(data)).rejects.toMatchObject({ code: 'ECONNRESET' }), stop()]);
  });

  it("is readable though the caller passes on a browser's accept-encoding", async () => {
    await serveApi((req, res) =>
      req.headers['accept-encoding'] ? res.setHeader('content-encoding', 'gzip').end(gzipSync('[1]')) : res.end('[1]'),
    );
    expect((await call({ ...API, headers: { 'Accept-Encoding': 'gzip' } })).data).toEqual([1]);
  });

  it('is bounded by maxContentLength', async () => {
    await serveApi((_, res) => res.end('x'.repeat(11)));
    await expect(call({ ...API, maxContentLength: 10 })).rejects.toThrow('over 10 bytes');
    expect((await call({ ...API, maxContentLength: 11 })).data).toHaveLength(11);
  });

  it('is judged by validateStatus', async () => {
    await serveStatuses(500, 200);
    expect((await call({ ...API, validateStatus: null })).status).toBe(500);
    await expect(call({ ...API, validateStatus: (status) => status === 201 })).rejects.toMatchObject({ status: 200 });
  });

  it('times out, with no second attempt', async () => {
    await serveApi(() => {});
    await expect(call({ ...API, timeout: 30 })).rejects.toMatchObject({ code: 'ECONNABORTED', attemptNumber: 1 });
  });

  it('is given up when the signal fires', async () => {
    const abort = new AbortController();
    await serveApi(() => abort.abort());
    await expect(call({ ...API, signal: abort.signal })).rejects.toMatchObject({ code: 'ERR_CANCELED' });
  });
});

describe('retries', () => {
  it.each([302, 400, 401, 404, 408, 429])(
    'never follow a %i, whose status and body reach the caller',
    async (status) => {
      const times = await serveStatuses(status, 200);
      await expect(call(API, QUICK)).rejects.toMatchObject({ response: { status, data: { error: 'as told' } } });
      expect(times).toHaveLength(1);
    },
  );

  it.each([
    [undefined, 3],
    [5, 5],
    [1, 1],
    [0, 1],
  ])('of %s make %i attempts in all', async (retries, attempts) => {
    const times = await serveStatuses(503);
    await expect(call(API, { ...QUICK, retries })).rejects.toMatchObject({ status: 503, retriesLeft: 0 });
    expect(times).toHaveLength(attempts);
  });

  it('wait, and report each failure, until one succeeds', async () => {
    const times = await serveStatuses(500, 502, 200);
    const onFailedAttempt = vi.fn();
    expect((await call(API, { minTimeout: 20, factor: 3, randomize: false, onFailedAttempt })).status).toBe(200);
    expect(times[2] - times[1]).toBeGreaterThan(55);
    expect(onFailedAttempt.mock.calls.flat()).toMatchObject([
      { status: 500, attemptNumber: 1, retriesLeft: 2 },
      { status: 502, attemptNumber: 2, retriesLeft: 1 },
    ]);
  });

  it('end when onFailedAttempt throws, or the signal fires during a wait', async () => {
    const times = await serveStatuses(500);
    await expect(call(API, { onFailedAttempt: () => Promise.reject(new Error('enough')) })).rejects.toThrow('enough');
    const abort = new AbortController();
    const retry = { minTimeout: 600_000, onFailedAttempt: () => void setTimeout(() => abort.abort()) };
    await expect(call({ ...API, signal: abort.signal }, retry)).rejects.toMatchObject({ code: 'ERR_CANCELED' });
    expect(times).toHaveLength(2);
  });

  it('do not send a spent stream again', async () => {
    const times = await serveStatuses(500, 200);
    await expect(call({ ...API, data: Readable.from(['x']) }, QUICK)).rejects.toThrow('only once');
    expect(times).toHaveLength(1);
  });

  it('of 1 send a POST at most once, even when a pooled connection breaks', async () => {
    let count = 0;
    await serveApi((req, res) => (++count % 2 ? res.end() : req.socket.destroy()));
    await call(API);
    await expect(call(API, { retries: 1 })).rejects.toMatchObject({ code: 'ECONNRESET' });
    expect(count).toBe(2);
    await call(API);
    expect((await call({ ...API, method: 'GET' }, { retries: 1 })).status).toBe(200);
  });

  it('back off between the bounds', () => {
    const delays = (options) => [1, 2, 3, 4, 5].map(planRetries(options).delayAfter);
    expect(delays({ randomize: false })).toEqual([500, 1000, 2000, 4000, 5000]);
    expect(delays({ randomize: false, minTimeout: 10, factor: 3, maxTimeout: 100 })).toEqual([10, 30, 90, 100, 100]);
    const random = delays({ factor: 1 });
    expect(new Set(random).size).toBe(5);
    expect(random.filter((delay) => delay < 500 || delay > 1000)).toEqual([]);
    expect(() => planRetries({ retries: Number.NaN })).toThrow('retries must be');
  });
});
