import { describe, expect, it } from 'vitest';
import { withAuth } from '../../../test/support/accounts.ts';
import { tempFolder } from '../../../test/support/folders.ts';
import { appState, component, echoMock, httpMock, keys, startGateway } from '../../../test/support/gateway.ts';
import { didFromName } from '../../identity/did.ts';
import { signLoginToken } from '../../protocol/login-token.ts';
import { authWarnings } from './auth-config.ts';

const as = (role) =>
  role ? { authorization: `Bearer ${signLoginToken({ did: 'z', role }, keys.sessionSecret, 600)}` } : {};

async function guarded(config, details = {}, others = [], app = {}) {
  const { port } = await echoMock();
  const gateway = await startGateway();
  gateway.update(appState([component('b', '/b', { port, manifest: withAuth(config), ...details }), ...others], app));
  return { ...gateway, statusOf: async (path, role?) => (await gateway.send(path, { headers: as(role) })).status };
}

it.each([
  [{}, [200, 200, 200, 200, 200, 200]],
  [{ whoCanAccess: 'all', blockUnauthenticated: false }, [200, 200, 200, 200, 200, 200]],
  [{ blockUnauthenticated: true }, [401, 200, 200, 200, 200, 200]],
  [{ block_unauthenticated: 'yes' }, [401, 200, 200, 200, 200, 200]],
  [{ blockUnauthorized: true }, [401, 403, 200, 200, 200, 200]],
  [{ whoCanAccess: 'Invited', blockUnauthenticated: false }, [401, 403, 200, 200, 200, 200]],
  [{ whoCanAccess: 'roles: editor, other' }, [401, 403, 403, 200, 403, 200]],
  [{ whoCanAccess: 'admin' }, [401, 403, 403, 403, 200, 200]],
  [{ whoCanAccess: 'owner' }, [401, 403, 403, 403, 403, 200]],
  [{ whoCanAccess: 'anyone' }, [401, 403, 403, 403, 403, 200]],
])('%j answers nobody, guest, member, editor, admin and owner with %j', async (config, statuses) => {
  const { statusOf } = await guarded(config);
  const roles = [undefined, 'guest', 'member', 'editor', 'admin', 'owner'];
  expect(await Promise.all(roles.map((role) => statusOf('/b/x', role)))).toEqual(statuses);
});

it('sends a page to sign in and back, and refuses a form or a WebSocket', async () => {
  const { send, raw } = await guarded({ whoCanAccess: 'owner' });
  const headers = { accept: 'text/html', 'x-user-role': 'owner' };
  const signIn = '/.well-known/service/login?redirect=%2Fb%2Fx%3Fa%3D1%26b';
  expect(await send('/b/x?a=1&b', { headers })).toMatchObject({
    status: 302,
    headers: { location: signIn, 'cache-control': 'no-store' },
  });
  expect((await send('/b/x', { method: 'POST', headers })).status).toBe(401);
  expect(await send('/b/x?a=1&b', { headers: { ...headers, ...as('guest') } })).toMatchObject({
    status: 403,
    headers: { 'content-type': expect.stringContaining('text/html') },
  });
  expect(await raw('GET /b/ HTTP/1.1\r\nHost: a\r\nConnection: Upgrade\r\nUpgrade: websocket\r\n\r\n').closed).toMatch(
    /^HTTP\/1.1 401/,
  );
});

it('keeps what needs a login out of shared caches', async () => {
  const { port } = await httpMock((_req, res) => res.setHeader('cache-control', 'public, max-age=9, immutable').end());
  const { send } = await guarded({ blockUnauthenticated: true, ignoreUrls: '/open' }, { port });
  const cacheOf = async (path) => (await send(path, { headers: as('guest') })).headers['cache-control'];
  expect([await cacheOf('/b/x'), await cacheOf('/b/open')]).toEqual([
    'private, max-age=9, immutable',
    'public, max-age=9, immutable',
  ]);
});

describe('ignoreUrls', () => {
  const config = { whoCanAccess: 'owner', ignoreUrls: ['/', '/public/**', 'api/*/status', '/**/*.css', '/照片/(a)'] };

  it('opens what it names', async () => {
    const { statusOf } = await guarded(config);
    const paths = [
      '/',
      '/?a=/x',
      '/public',
      '/public/a/b%20c',
      '/public/100%25',
      '/api/v1/status/',
      '/a/b.css',
      '/%E7%85%A7%E7%89%87/(a)',
    ];
    for (const path of paths) expect([path, await statusOf(`/b${path}`)]).toEqual([path, 200]);
  });

  it('opens nothing that a server could read as another path', async () => {
    const { statusOf } = await guarded(config);
    const others = [
      '/x',
      '/publicity',
      '/PUBLIC/a',
      '/api/a/b/status',
      '/x?/a.css',
      '/a/bxcss',
      '//',
      '//public/a',
      '/%70ublic/a',
    ];
    const upwards = [
      '../x',
      '%2e%2e/x',
      '..%2fx',
      '..%5cx',
      '..\\x',
      '%252e%252e/x',
      '..;/x',
      '..%20/x',
      '%c0%ae%c0%ae/x',
    ];
    const cutShort = [';', '%3b', '%00', '%3f', '%23', '%0a', '#'].map((mark) => `/secret${mark}.css`);
    for (const path of [...others, ...upwards.map((end) => `/public/${end}`), ...cutShort]) {
      expect([path, await statusOf(`/b${path}`)]).toEqual([path, expect.toBeOneOf([400, 401])]);
    }
  });

  it("covers a static site and the asset path, and does not give away the site's page", async () => {
    const root = tempFolder({ 'index.html': 'secret', 'assets/secret.js': 'secret', 'public/a.js': 'open' });
    const { statusOf } = await guarded(
      { whoCanAccess: 'owner', ignoreUrls: ['/public/**'] },
      { runtime: { kind: 'static', root } },
    );
    for (const base of ['/b', `/.blocklet/proxy/${didFromName('b')}`]) {
      const statuses = (role?) =>
        Promise.all(
          ['/public/a.js', '/assets/secret.js', '/public/unknown'].map((path) => statusOf(base + path, role)),
        );
      expect([await statuses(), await statuses('owner')]).toEqual([
        [200, 401, 401],
        [200, 200, 200],
      ]);
    }
  });
});

it("applies the app's rule to every component, by whole paths", async () => {
  const { statusOf } = await guarded(
    { whoCanAccess: 'all' },
    {},
    [],
    withAuth({ whoCanAccess: 'invited', ignoreUrls: ['/b/open', '/x'] }),
  );
  const paths = [
    '/b/x',
    `/.blocklet/proxy/${didFromName('b')}/assets/a`,
    '/b/open',
    '/b/__blocklet__.js',
    '/.well-known/service/health',
  ];
  expect(await Promise.all(paths.map((path) => statusOf(path)))).toEqual([401, 401, 200, 200, 200]);
});

it("applies an engine's rule to those that it answers for", async () => {
  const user = component('c', '/c', { runtime: { kind: 'delegate', did: didFromName('b') } });
  const { statusOf } = await guarded({ whoCanAccess: 'owner' }, {}, [user]);
  expect([await statusOf('/c/'), await statusOf('/c/', 'owner')]).toEqual([401, 200]);
});

it('leaves a closed component out of the sitemap', async () => {
  const manifest = { ...withAuth({ whoCanAccess: 'owner' }), capabilities: { sitemap: true } };
  expect(await (await guarded({}, { manifest })).statusOf('/sitemap.xml')).toBe(404);
});

it('warns of what it cannot understand', () => {
  const config = { whoCanAcess: 'owner', blockUnauthorized: 'maybe', allowSignUp: true, profileFields: [] };
  expect(authWarnings(appState([component('b', '/b', { manifest: withAuth(config) })]).app)).toEqual([
    'b: in its auth service, whoCanAcess is unknown, and is ignored. Did you mean "whoCanAccess"?',
    'b: in its auth service, blockUnauthorized cannot be "maybe", and counts as true. Write true or false.',
    "b: in its auth service, allowSignUp counts only in the app's own manifest.",
  ]);
});
