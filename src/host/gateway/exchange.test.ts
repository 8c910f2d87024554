import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { Agent } from 'node:http';
import { buffer, text } from 'node:stream/consumers';
import { setTimeout as delay, setImmediate as nextTurn } from 'node:timers/promises';
import { gzipSync } from 'node:zlib';
import { describe, expect, it, onTestFinished } from 'vitest';
import { echoMock, gatewayTo, httpMock, responseTo, tcpMock } from '../../../test/support/gateway.ts';

const MEGABYTE = Buffer.alloc(1 << 20);
const get = (path, more = 'Connection: close\r\n') => `GET ${path} HTTP/1.1\r\nHost: a\r\n${more}\r\n`;
const replying = (reply) => tcpMock((socket) => socket.once('data', () => socket.end(reply, 'latin1')));

function keepAliveAgent() {
  const agent = new Agent({ keepAlive: true, maxSockets: 1 });
  onTestFinished(() => agent.destroy());
  return agent;
}

/** Writes up to `limit` megabytes as fast as the stream takes them, and counts them. */
function pour(stream, limit, progress = { megabytes: 0 }) {
  const write = () => {
    while (progress.megabytes < limit) {
      progress.megabytes++;
      if (!stream.write(MEGABYTE)) return stream.once('drain', write);
    }
    stream.end();
  };
  write();
  return progress;
}

async function stalledAt(progress) {
  for (let before = 0; before === 0 || before !== progress.megabytes; await delay(250)) before = progress.megabytes;
  return progress.megabytes;
}

async function megabytesIn(stream) {
  let bytes = 0;
  for await (const chunk of stream) bytes += chunk.length;
  return bytes / MEGABYTE.length;
}

describe('bodies', () => {
  it('arrive byte for byte, with a length or in chunks', async () => {
    const gateway = await gatewayTo(echoMock());
    for (const [type, body] of [
      ['application/json', Buffer.from('{ "a" : 1.0 }')],
      ['application/x-www-form-urlencoded', Buffer.from('a=%20&b=+')],
      ['application/octet-stream', randomBytes(3_000_000)],
    ]) {
      for (const framing of [{ 'content-length': String(body.length) }, { 'transfer-encoding': 'chunked' }]) {
        for (const method of ['POST', 'DELETE']) {
          const seen = (
            await gateway.send('/b/', { method, body, headers: { 'content-type': type, ...framing } })
          ).json();
          expect(seen.body === body.toString('base64')).toBe(true);
          expect(seen.headers).toMatchObject(framing);
        }
      }
    }
  });

  it('flow both ways at once', async () => {
    const gateway = await gatewayTo(httpMock((req, res) => req.pipe(res)));
    const req = gateway.open('/b/', { method: 'POST' });
    req.write('one');
    const res = await responseTo(req);
    expect(String(await once(res, 'data'))).toBe('one');
    req.end('two');
    expect(await text(res)).toBe('two');
  });

  it.each([{}, { 'content-length': 200 << 20 }])('wait for a slow client (%o)', async (headers) => {
    const progress = { megabytes: 0 };
    const gateway = await gatewayTo(httpMock((_req, res) => pour(res.writeHead(200, headers), 200, progress)));
    const res = await responseTo(gateway.open('/b/').end());
    expect(await stalledAt(progress)).toBeLessThan(100);
    expect(await megabytesIn(res)).toBe(200);
  });

  it('wait for a slow component, which is not held against the client', async () => {
    const mock = await httpMock(() => {});
    const gateway = await gatewayTo(mock, { clientTimeoutMs: 1000 });
    const req = gateway.open('/b/', { method: 'PUT' });
    const progress = pour(req, 200);
    const [upload, reply] = await once(mock.server, 'request');
    expect(await stalledAt(progress)).toBeLessThan(100);
    await delay(1500);
    reply.end(String(await megabytesIn(upload)));
    expect(await text(await responseTo(req))).toBe('200');
  });

  it.each([2, 3, 9])(
    'go on when the time for silence is up %i turns after the component reads again',
    async (turns) => {
      const mock = await httpMock(() => {});
      const gateway = await gatewayTo(mock, { clientTimeoutMs: 1000 });
      const req = gateway.open('/b/', { method: 'PUT' });
      const progress = pour(req, 200);
      const [upload, reply] = await once(mock.server, 'request');
      await stalledAt(progress);
      const received = megabytesIn(upload);
      for (let turn = 0; turn < turns; turn++) await nextTurn();
      // Holds up the whole process, so that the limit passes while bytes wait to be read.
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 1100);
      reply.end(String(await received));
      expect(await text(await responseTo(req))).toBe('200');
    },
  );

  it('are asked for with 100 Continue only if the component is there', async () => {
    const mock = await echoMock();
    const gateway = await gatewayTo(mock);
    const head =
      'POST /b/ HTTP/1.1\r\nHost: a\r\nExpect: 100-continue\r\nContent-Length: 2\r\nConnection: close\r\n\r\n';
    const client = gateway.raw(head);
    await expect.poll(() => client.text).toBe('HTTP/1.1 100 Continue\r\n\r\n');
    client.socket.write('hi');
    expect(await client.closed).toContain(`"body":"${btoa('hi')}"`);
    mock.stop();
    await expect.poll(() => gateway.raw(head).closed).toMatch(/^HTTP\/1.1 503/);
  });

  it.each([
    ['keeps the connection', () => httpMock((_req, res) => res.writeHead(413).end('too big'))],
    [
      'resets the connection',
      () =>
        tcpMock((socket) =>
          socket.once('data', () =>
            socket.write('HTTP/1.1 413 No\r\nContent-Length: 7\r\n\r\ntoo big', () => socket.resetAndDestroy()),
          ),
        ),
    ],
  ])('may be refused early by a component that %s', async (_name, mock) => {
    const gateway = await gatewayTo(mock());
    const agent = keepAliveAgent();
    const body = Buffer.alloc(8 << 20);
    for (let round = 0; round < 10; round++) {
      expect(await gateway.send('/b/', { method: 'POST', body, agent })).toMatchObject({
        status: 413,
        text: 'too big',
      });
    }
  });
});

describe('replies', () => {
  it('keep their status, repeated headers and bytes, and lose hop-by-hop headers', async () => {
    const body = gzipSync('hello').toString('latin1');
    const name = Buffer.from('报告.png').toString('latin1');
    const kept = `Set-Cookie: a=1\r\nSet-Cookie: b=2\r\nX-Empty: \r\nContent-Encoding: gzip\r\nContent-Disposition: attachment; filename="${name}"\r\n`;
    const hops = 'Connection: X-Hop\r\nX-Hop: 1\r\nKeep-Alive: timeout=9\r\n';
    const early = 'HTTP/1.1 103 Early Hints\r\nLink: </a.css>\r\n\r\n';
    const gateway = await gatewayTo(
      replying(`${early}HTTP/1.1 418 Short And Stout\r\nContent-Length: ${body.length}\r\n${hops}${kept}\r\n${body}`),
    );
    expect((await gateway.raw(get('/b/')).closed).replace(/Date: .*\r\n/, '')).toBe(
      `HTTP/1.1 418 Short And Stout\r\n${kept}Content-Length: ${body.length}\r\nConnection: close\r\n\r\n${body}`,
    );
  });

  it('have no body after HEAD, 204 or 304, and the connection goes on', async () => {
    const gateway = await gatewayTo(
      httpMock((req, res) =>
        res.writeHead(Number(req.url.slice(1)), req.url === '/204' ? {} : { 'content-length': 5 }).end('hello'),
      ),
    );
    const requests = `HEAD /b/200 HTTP/1.1\r\nHost: a\r\n\r\n${get('/b/204', '')}${get('/b/304', '')}${get('/b/200')}`;
    const replies = (await gateway.raw(requests).closed).split('\r\n\r\n');
    expect(replies.map((reply) => reply.slice(0, 12))).toEqual([
      'HTTP/1.1 200',
      'HTTP/1.1 204',
      'HTTP/1.1 304',
      'HTTP/1.1 200',
      'hello',
    ]);
    expect(replies[0]).toContain('Content-Length: 5');
    expect(gateway.logs).toEqual([]);
  });

  it('may end by closing the connection', async () => {
    const gateway = await gatewayTo(replying(`HTTP/1.0 200 OK\r\n\r\n${'x'.repeat(3_000_000)}`));
    expect((await gateway.send('/b/')).bytes.length).toBe(3_000_000);
  });

  it('show their headers at once, and may be silent for longer than a client may', async () => {
    const mock = await httpMock(() => {});
    const gateway = await gatewayTo(mock, { clientTimeoutMs: 1000 });
    const req = gateway.open('/b/').end();
    const [, reply] = await once(mock.server, 'request');
    await delay(1300);
    reply.writeHead(200, { 'content-type': 'text/event-stream', 'x-name': '\xe9' }).write(Buffer.alloc(0));
    const res = await responseTo(req);
    expect(res.headers['x-name']).toBe('\xe9');
    await delay(1300);
    reply.end('data: 1\n\n');
    expect(await text(res)).toBe('data: 1\n\n');
  });

  it.each([{}, { 'content-length': 100 }, { connection: 'close' }])(
    'are cut when the component dies (%o)',
    async (headers) => {
      const mock = await httpMock((_req, res) => res.writeHead(200, headers).write('part'));
      const gateway = await gatewayTo(mock);
      const res = await responseTo(gateway.open('/b/').end());
      const oldClient = gateway.raw('GET /b/ HTTP/1.0\r\n\r\n');
      await expect.poll(() => oldClient.text).toContain('part');
      mock.stop();
      await expect(buffer(res)).rejects.toThrow('aborted');
      await oldClient.closed;
      expect(oldClient.error).toMatchObject({ code: 'ECONNRESET' });
    },
  );

  it('become 502 when they are not HTTP', async () => {
    const gateway = await gatewayTo(replying('SSH-2.0\r\n'));
    const reply = await gateway.send('/b/');
    expect([reply.status, reply.json().code]).toEqual([502, 'bad_reply']);
  });
});

describe('clients that leave or stall', () => {
  it('leave nothing open after 200 downloads dropped midway', async () => {
    const mock = await httpMock((_req, res) => res.write(MEGABYTE));
    const gateway = await gatewayTo(mock);
    await Promise.all(Array.from({ length: 200 }, async () => (await responseTo(gateway.open('/b/').end())).destroy()));
    await expect.poll(() => mock.sockets.size).toBe(0);
    await gateway.release(mock.port);
    expect(gateway.logs).toEqual([]);
  });

  it.each([
    ['before the reply', get('/b/')],
    ['during an upload', 'POST /b/ HTTP/1.1\r\nHost: a\r\nTransfer-Encoding: chunked\r\n\r\n1\r\nx\r\n'],
    ['with requests in the pipeline', get('/b/', '').repeat(5)],
  ])('close the request when they leave %s', async (_name, request) => {
    const mock = await httpMock(() => {});
    const gateway = await gatewayTo(mock);
    const client = gateway.raw(request);
    await once(mock.server, 'request');
    client.socket.destroy();
    await expect.poll(() => mock.sockets.size).toBe(0);
    await gateway.close(3_600_000);
  });

  it.each([
    ['before a request', ''],
    ['in the headers', 'GET /b/ HTTP/1.1\r\nHo'],
    ['in the body', 'POST /b/ HTTP/1.1\r\nHost: a\r\nContent-Length: 9\r\n\r\nx'],
    ['between requests', get('/b/', '')],
  ])('are cut when they stall %s', async (_name, request) => {
    const gateway = await gatewayTo(echoMock(), { clientTimeoutMs: 300 });
    const { socket } = gateway.raw(request);
    await expect.poll(() => socket.destroyed).toBe(true);
  });

  it('are cut when they stop reading', async () => {
    const mock = await httpMock((_req, res) => pour(res, 200));
    const gateway = await gatewayTo(mock, { clientTimeoutMs: 500 });
    gateway.raw(get('/b/')).socket.pause();
    const [, reply] = await once(mock.server, 'request');
    await expect.poll(() => reply.destroyed).toBe(true);
    expect(reply.writableEnded).toBe(false);
  });

  it('may upload for as long as they keep moving', async () => {
    const gateway = await gatewayTo(echoMock(), { clientTimeoutMs: 1000 });
    const req = gateway.open('/b/', { method: 'POST' });
    for (let count = 0; count < 30; count++) await delay(50, req.write('x'));
    expect(JSON.parse(await text(await responseTo(req.end()))).body).toBe(btoa('x'.repeat(30)));
  });
});

describe('a connection that the component closes as it is reused', () => {
  async function closingOnReuse() {
    const seen = [];
    const used = new WeakSet();
    const gateway = await gatewayTo(
      httpMock((req, res) => {
        const isReused = used.has(req.socket);
        used.add(req.socket);
        if (isReused) seen.push(`dropped ${req.url}`);
        if (isReused) req.socket.destroy();
        else res.end('ok');
      }),
    );
    return { gateway, seen };
  }

  it('is replaced for a GET', async () => {
    const { gateway, seen } = await closingOnReuse();
    while (seen.length < 3) expect((await gateway.send('/b/')).text).toBe('ok');
  });

  it('fails a POST, which may have had its effect', async () => {
    const { gateway, seen } = await closingOnReuse();
    let reply = await gateway.send('/b/');
    while (seen.length === 0) reply = await gateway.send('/b/', { method: 'POST' });
    expect([reply.status, reply.json().code]).toEqual([503, 'component_unreachable']);
  });
});
