import express from 'express';
import express4 from 'express4';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { tempFolder } from '../../../test/support/folders.ts';
import {
  appState,
  component,
  echoMock,
  gatewayTo,
  httpMock,
  keys,
  startGateway,
} from '../../../test/support/gateway.ts';
import { didFromName } from '../../identity/did.ts';

async function echoesAt(...mountPoints: string[]) {
  const mocks = await Promise.all(mountPoints.map((mountPoint) => echoMock(mountPoint)));
  return mountPoints.map((mountPoint, index) => component(`c${index}`, mountPoint, { port: mocks[index].port }));
}

describe('mount points', () => {
  it('picks the longest whole-segment match in any order, whatever Referer says', async () => {
    const components = await echoesAt('/', '/api', '/api-docs', '/api/v2/admin');
    const gateway = await startGateway();
    for (const order of [components, components.toReversed()]) {
      gateway.update(appState(order));
      for (const [path, name, url] of [
        ['/', '/', '/'],
        ['/apis?x=/api/', '/', '/apis?x=/api/'],
        ['/api/x?q=%20&r', '/api', '/x?q=%20&r'],
        ['/api-docs/', '/api-docs', '/'],
        ['/api/v2/x', '/api', '/v2/x'],
        ['/api/v2/admin/a%2Fb', '/api/v2/admin', '/a%2Fb'],
        ['/api%2Fx', '/', '/api%2Fx'],
        ['/%61pi/%zz', '/api', '/%zz'],
        ['//api/x', '/', '//api/x'],
        ['http://example.test/api/x?y', '/api', '/x?y'],
        ['http://example.test?y', '/', '/?y'],
      ]) {
        const reply = await gateway.send(path, { headers: { referer: 'http://localhost/api-docs/' } });
        expect(reply.json(), path).toMatchObject({ name, url });
      }
    }
  });

  it('matches non-ASCII mount points in every spelling', async () => {
    const gateway = await startGateway(await echoesAt('/café 相册'));
    const prefix = encodeURI('/café 相册');
    for (const spelling of [prefix, prefix.toLowerCase(), encodeURI('/café 相册'.normalize('NFD'))]) {
      expect((await gateway.send(`${spelling}/x`)).json()).toMatchObject({
        url: '/x',
        headers: { 'x-path-prefix': prefix },
      });
    }
    expect((await gateway.send(prefix)).headers.location).toBe(`${prefix}/`);
  });

  it('adds the slash for GET, and passes other methods on', async () => {
    const gateway = await gatewayTo(echoMock());
    expect(await gateway.send('/b?x=1')).toMatchObject({ status: 307, headers: { location: '/b/?x=1' } });
    expect((await gateway.send('http://example.test/b')).headers.location).toBe('/b/');
    expect((await gateway.send('//example.test/b')).status).toBe(404);
    expect((await gateway.send('/b?x=1', { method: 'POST' })).json().url).toBe('/?x=1');
  });

  it('refuses dot segments and what is not a path', async () => {
    const gateway = await startGateway(await echoesAt('/', '/b'));
    for (const line of [
      'GET /b/../x',
      'GET /x/%2e%2E/b/',
      'GET /b/.',
      'GET /b/..\\x',
      'GET /b#/x',
      'OPTIONS *',
      'CONNECT example.test:80',
      'GET ftp://example.test/b/',
      'GET http://me@example.test/b/',
    ]) {
      expect(await gateway.raw(`${line} HTTP/1.1\r\nHost: a\r\n\r\n`).closed, line).toMatch(/^HTTP\/1.1 400/);
    }
    expect((await gateway.send('/b/', { headers: { host: '[oops' } })).status).toBe(400);
    expect((await gateway.send('/b/..x/.y?a=/../')).json().url).toBe('/..x/.y?a=/../');
  });

  it('takes any target only to the mount that it starts with', async () => {
    const gateway = await startGateway(await echoesAt('/a', '/b'));
    const piece = fc.constantFrom('/', '/', 'a', 'b', '.', '..', '%2e', '%2F', '\\', '%', '?', ';', '%00', '\xe9');
    await fc.assert(
      fc.asyncProperty(fc.array(piece, { maxLength: 8 }), async (pieces) => {
        const path = `/a${pieces.join('')}`;
        const reply = await gateway.send(path);
        expect([200, 307, 400, 404]).toContain(reply.status);
        if (reply.status === 200) expect(reply.json()).toMatchObject({ name: '/a', url: path.slice(2) });
      }),
    );
    expect(gateway.logs).toEqual([]);
  });

  it('routes nothing to components that serve nothing, nor below the service path', async () => {
    const { port } = await echoMock();
    const gateway = await startGateway([
      component('hidden', '', { port }),
      component('pack', '/pack', { runtime: { kind: 'none' } }),
      component('squatter', '/.well-known/service/x', { port }),
    ]);
    for (const path of ['/', '/pack/', '/.well-known/service/x/y']) {
      expect((await gateway.send(path)).json().code).toBe('not_found');
    }
  });

  it("gives a delegate its engine's port and status, and its own headers", async () => {
    const { port } = await echoMock();
    const site = component('site', '/site', { runtime: { kind: 'delegate', did: didFromName('engine') } });
    const gateway = await startGateway([component('engine', '/engine', { port }), site]);
    expect((await gateway.send('/site/x')).json().headers).toMatchObject({
      'x-path-prefix': '/site',
      'x-blocklet-component-id': `${keys.app.did}/${didFromName('site')}`,
    });
    gateway.update(appState([component('engine', '/engine', { status: 'starting' }), site]));
    expect((await gateway.send('/site/x')).json().code).toBe('component_starting');
    gateway.update(
      appState([component('engine', '/engine', { port }), { ...site, status: 'stopped', shouldRun: false }]),
    );
    expect((await gateway.send('/site/x')).json().code).toBe('component_stopped');
    gateway.update(appState([site]));
    expect((await gateway.send('/site/x')).json().code).toBe('component_failed');
  });
});

describe('a component that is down', () => {
  it.each(['starting', 'stopped', 'error'] as const)('and %s makes the HEAD of a tus client wait', async (status) => {
    const gateway = await startGateway([component('b', '/b', { status })]);
    const headers = { 'tus-resumable': '1.0.0' };
    const reply = await gateway.send('/b/id', { method: 'HEAD', headers });
    expect([reply.status, Number(reply.headers['retry-after']) > 0]).toEqual([423, true]);
    expect((await gateway.send('/b/id', { method: 'HEAD' })).status).toBe(503);
    expect((await gateway.send('/b/id', { method: 'PATCH', headers })).status).toBe(503);
    expect((await gateway.send('/nothing', { method: 'HEAD', headers })).status).toBe(404);
  });
});

describe('/.blocklet/proxy', () => {
  it('forwards assets, and nothing else', async () => {
    const gateway = await gatewayTo(echoMock());
    const base = `/.blocklet/proxy/${didFromName('b')}`;
    expect((await gateway.send(`${base}/assets/app.js?v=1`)).json()).toMatchObject({
      url: '/assets/app.js?v=1',
      headers: { 'x-path-prefix': '/b' },
    });
    for (const path of [
      base,
      `${base}/api/users`,
      `${base}/assets/..%2Fapi`,
      `/.blocklet/proxy/${didFromName('x')}/assets/a.js`,
    ]) {
      expect((await gateway.send(path)).status, path).toBe(404);
    }
    expect((await gateway.send(`${base}/assets/app.js`, { method: 'POST' })).status).toBe(405);
  });
});

describe.each([
  ['Express 5', express],
  ['Express 4', express4],
])('redirects from %s', (_name, framework) => {
  it("restores the prefix of a folder's redirect, and changes no other", async () => {
    const app = framework().use(framework.static(tempFolder({ 'docs/index.html': '', 'b/index.html': '' })));
    app.get('/moved', (_req, res) => res.redirect(301, '/moved/'));
    const gateway = await gatewayTo(httpMock(app));
    const headers = { 'x-path-prefix': '/evil', 'x-forwarded-prefix': '/evil' };
    expect((await gateway.send('/b/docs?x=1', { headers })).headers.location).toBe('/b/docs/?x=1');
    expect((await gateway.send('/b/b')).headers.location).toBe('/b/b/');
    expect((await gateway.send('/b/moved')).headers.location).toBe('/moved/');
  });
});
