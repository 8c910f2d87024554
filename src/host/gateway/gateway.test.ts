import { once } from 'node:events';
import { text } from 'node:stream/consumers';
import { describe, expect, it } from 'vitest';
import { tempFolder } from '../../../test/support/folders.ts';
import {
  appState,
  component,
  echoMock,
  gatewayTo,
  httpMock,
  responseTo,
  startGateway,
} from '../../../test/support/gateway.ts';

const HEALTH = '/.well-known/service/health';
const browser = { headers: { accept: 'text/html,*/*;q=0.8' } };

describe('opening and closing', () => {
  it("rejects with Node's error when the port is taken", async () => {
    const { port } = await echoMock();
    await expect(startGateway([], { port })).rejects.toMatchObject({ code: 'EADDRINUSE' });
  });

  it('answers 503 until the first update', async () => {
    const gateway = await startGateway();
    for (const path of ['/', HEALTH, '/__blocklet__.js']) {
      const reply = await gateway.send(path);
      expect([reply.status, reply.json().code]).toEqual([503, 'starting']);
    }
  });

  it('releases a port once its requests have ended', async () => {
    const old = await httpMock(() => {});
    const gateway = await gatewayTo(old);
    const slow = gateway.send('/b/');
    const [, reply] = await once(old.server, 'request');
    gateway.update(appState([component('b', '/b', { port: (await echoMock('new')).port })]));
    let isReleased = false;
    const released = gateway.release(old.port).then(() => (isReleased = true));
    expect((await gateway.send('/b/')).json().name).toBe('new');
    expect(isReleased).toBe(false);
    reply.end('old');
    await released;
    expect((await slow).text).toBe('old');
    await expect.poll(() => old.sockets.size).toBe(0);
  });

  it('fails no request while a component moves from port to port', async () => {
    let mock = await echoMock();
    const gateway = await gatewayTo(mock);
    const statuses = [];
    let isDone = false;
    const clients = Array.from({ length: 8 }, async () => {
      while (!isDone) statuses.push((await gateway.send('/b/', { method: 'POST', body: 'x' })).status);
    });
    for (let round = 1; round <= 5; round++) {
      await expect.poll(() => statuses.length).toBeGreaterThan(round * 40);
      const old = mock;
      mock = await echoMock();
      gateway.update(appState([component('b', '/b', { port: mock.port })]));
      await gateway.release(old.port);
      old.stop();
    }
    isDone = true;
    await Promise.all(clients);
    expect(new Set(statuses)).toEqual(new Set([200]));
  });

  it('turns unhealthy, stops accepting and lets requests finish', async () => {
    const mock = await httpMock(() => {});
    const gateway = await gatewayTo(mock);
    const askHealth = `GET ${HEALTH} HTTP/1.1\r\nHost: a\r\n\r\n`;
    const monitor = gateway.raw(askHealth);
    await expect.poll(() => monitor.text).toContain('"ok"');
    const slow = gateway.send('/b/');
    const [, reply] = await once(mock.server, 'request');

    const closed = gateway.close(3_600_000);
    monitor.socket.write(askHealth);
    expect(await monitor.closed).toMatch(/HTTP\/1.1 503 .*Connection: close.*"stopping"/s);
    await expect(gateway.send('/b/')).rejects.toMatchObject({ code: 'ECONNREFUSED' });
    reply.end(Buffer.alloc(20_000_000));
    expect((await slow).bytes.length).toBe(20_000_000);
    await closed;
  });

  it('cuts what outlasts the grace', async () => {
    const mock = await httpMock((_req, res) => res.write('never ends'));
    const gateway = await gatewayTo(mock);
    const res = await responseTo(gateway.open('/b/').end());
    await Promise.all([gateway.close(50), expect(text(res)).rejects.toThrow('aborted')]);
    await expect.poll(() => mock.sockets.size).toBe(0);
  });
});

describe('the service path', () => {
  it('is healthy once all that should run does', async () => {
    const stopped = component('c', '/c', { status: 'stopped', shouldRun: false });
    const gateway = await startGateway([
      component('b', '/b', { status: 'error', reason: 'It keeps crashing.' }),
      stopped,
    ]);
    const reply = await gateway.send(HEALTH);
    expect(reply.status).toBe(503);
    expect(reply.json().reasons).toEqual([{ component: 'b', status: 'error', reason: 'It keeps crashing.' }]);
    gateway.update(appState([component('b', '/b'), stopped]));
    expect(await gateway.send(HEALTH)).toMatchObject({ status: 200, headers: { 'cache-control': 'no-store' } });
    expect((await gateway.send(HEALTH, { method: 'HEAD' })).status).toBe(200);
    expect((await gateway.send(HEALTH, { method: 'POST' })).status).toBe(405);
  });

  it('is never passed to a component', async () => {
    const gateway = await startGateway([component('b', '/', { port: (await echoMock()).port })]);
    for (const path of ['/.well-known/service', '/.well-known/service/x', '/%2Ewell-known/service/x']) {
      expect((await gateway.send(path)).status).toBe(404);
    }
    expect((await gateway.send('/.well-known/services')).status).toBe(200);
  });

  it("serves the app's logo, if it lies in the app's folder", async () => {
    const dir = tempFolder({ 'app/logo.svg': '<svg/>', 'outside.svg': '<svg/>' });
    const gateway = await startGateway();
    gateway.update(appState([], { logo: 'logo.svg' }, `${dir}/app`));
    const { appLogo } = (await gateway.send('/__blocklet__.js?type=json')).json();
    expect(await gateway.send(appLogo)).toMatchObject({
      text: '<svg/>',
      headers: { 'content-type': 'image/svg+xml', 'content-security-policy': 'sandbox' },
    });
    for (const logo of ['../outside.svg', 'missing.svg', undefined]) {
      gateway.update(appState([], { logo }, `${dir}/app`));
      expect((await gateway.send(appLogo)).status).toBe(404);
    }
  });
});

describe('a component that is down', () => {
  it('gives browsers a page with its text escaped, and others JSON', async () => {
    const gateway = await startGateway([component('b', '/b', { status: 'error', title: '<b>', reason: '<script>' })]);
    const headers = { 'retry-after': '30', 'cache-control': 'no-store' };
    const page = await gateway.send('/b/', browser);
    expect(page).toMatchObject({ status: 503, headers: { ...headers, 'content-type': 'text/html; charset=utf-8' } });
    expect(page.text).toContain('&#60;b&#62; is not working');
    expect(page.text).not.toMatch(/<b>|<script>/);
    const reply = await gateway.send('/b/');
    expect(reply).toMatchObject({ status: 503, headers });
    expect(reply.json()).toEqual({ error: '<b> is not working. <script>.', code: 'component_failed' });
  });

  it('reloads the page while it starts, but not after a POST', async () => {
    const gateway = await startGateway([component('b', '/b', { status: 'starting' })]);
    expect((await gateway.send('/b/', browser)).text).toContain('http-equiv="refresh"');
    expect((await gateway.send('/b/', { ...browser, method: 'POST' })).text).not.toContain('http-equiv="refresh"');
  });

  it('is told of once in the log, with a cause that visitors do not see', async () => {
    const mock = await httpMock((req) => req.socket.resetAndDestroy());
    const gateway = await gatewayTo(mock);
    for (const reply of await Promise.all([gateway.send('/b/', browser), gateway.send('/b/')])) {
      expect(reply.status).toBe(503);
      expect(reply.text).toContain('b is not answering');
      expect(reply.text).not.toContain('ECONN');
    }
    expect(gateway.logs).toEqual([expect.stringContaining('ECONNRESET')]);
  });
});
