import { Readable } from 'node:stream';
import express5 from 'express';
import express4 from 'express4';
import { describe, expect, it } from 'vitest';
import { ACCESS_KEY, serveApi, setVariables } from '../../../test/support/sdk.ts';
import { SecretKey } from '../../identity/ed25519.ts';
import { signKeyJwt } from '../../identity/key-jwt.ts';
import { signLoginToken } from '../../protocol/login-token.ts';
import { signRequest } from '../../protocol/signed-request.ts';
import { call } from '../component.ts';
import { auth, component, session, user } from './index.ts';

const APP_KEY = SecretKey.generate();
const API = { name: 'api', path: '/v1/x' };
const ADMIN = signLoginToken({ did: 'zAdmin', role: 'admin', kyc: 1 }, 'secret', 600);
const FOREIGN = signLoginToken({ did: 'zAdmin', role: 'admin' }, 'another secret', 600);
const bearer = (token) => ({ headers: { authorization: `Bearer ${token}` } });

describe.each([
  [4, express4],
  [5, express5],
])('on Express %i', (_, express) => {
  const parsers = [express.json(), express.urlencoded({ extended: true }), express.text()];

  /** Mounts the middlewares under /v1, before a route that shows what they left. */
  async function serve(...middlewares) {
    const show = (req, res) => res.json({ user: req.user, body: req.body, hasUnsignedBody: req.hasUnsignedBody });
    const { url } = await serveApi(express().use('/v1', ...middlewares, show));
    setVariables({ BLOCKLET_SESSION_SECRET: 'secret', BLOCKLET_APP_PK: APP_KEY.publicKey.hex });
    return async (init = {}, query = '') => {
      const response = await fetch(`${url}/v1/x${query}`, init);
      return { status: response.status, ...(await response.json()) };
    };
  }

  it.each([
    ['no body', {}],
    ['JSON', { data: { z: [1, null], a: { é: new Date(0) }, gone: undefined } }],
    ['an array', { data: [] }],
    ['text', { data: 'héllo' }],
    ['a form', { data: new URLSearchParams('a=1&a=2&b[c]=x y') }],
    ['an object as a form', { data: { n: 1 }, headers: { 'content-type': 'application/x-www-form-urlencoded' } }],
    ['bytes', { data: Buffer.from([0, 255]) }],
    ['a query', { method: 'GET', params: { n: 1, list: ['a', 'b'], deep: { x: '+ é' }, at: new Date(0), no: null } }],
    ['a long list in the query', { method: 'GET', params: { ids: Array.from({ length: 50 }, (_, i) => i) } }],
    ['a path to escape', { path: '/v1/é b/%2F' }],
  ])('session accepts a call with %s', async (_, options) => {
    await serve(parsers, express.raw(), session({ componentCall: true, strictMode: true }));
    const { data } = await call({ ...API, ...options });
    expect(data.user).toMatchObject({ did: 'zCaller', role: 'component', method: 'componentCall' });
    expect(data.hasUnsignedBody).toBeUndefined();
  });

  it('session marks a streamed body as unsigned', async () => {
    await serve(parsers, session({ componentCall: true }), auth());
    expect((await call({ ...API, data: Readable.from(['x']) })).data.hasUnsignedBody).toBe(true);
  });

  it('says why a streamed JSON body cannot be verified', async () => {
    await serve(parsers, component.verifySig);
    const data = new Blob(['{"a":1}'], { type: 'application/json' });
    await expect(call({ ...API, data })).rejects.toThrow(/401.*cannot cover a stream/);
  });

  it('says what is missing from the set-up', async () => {
    await serve(session({ componentCall: true }), parsers);
    await expect(call({ ...API, data: { a: 1 } })).rejects.toThrow(/400.*Add express.json\(\) first/);
    await serve(session(), auth());
    await expect(call(API)).rejects.toThrow(/401.*componentCall: true/);
  });

  it('verifySig admits only unaltered calls', async () => {
    const send = await serve(parsers, component.verifySig);
    const signature = signRequest({ method: 'POST', url: '/v1/x', body: { n: 1 } }, ACCESS_KEY);
    const init = { method: 'POST', headers: { ...signature, 'content-type': 'application/json' }, body: '{ "n": 1 }' };
    expect(await send(init)).toEqual({ status: 200, body: { n: 1 } });
    expect(await send({ ...init, body: '{"n":2}' })).toMatchObject({ status: 401, error: 'verify sig failed' });
    expect((await send(init, '?n=2')).status).toBe(401);
    expect((await send()).status).toBe(400);
  });

  it('session reads a login from one place', async () => {
    const send = await serve(session());
    const cookie = { headers: { cookie: `a=b; login_token=${ADMIN}` } };
    const admin = { did: 'zAdmin', role: 'admin', emailVerified: true, phoneVerified: false, method: 'loginToken' };
    expect((await send(cookie)).user).toMatchObject(admin);
    expect((await send(bearer(ADMIN))).user).toMatchObject(admin);
    expect((await send({}, `?access_token=${ADMIN}`)).user).toMatchObject(admin);
    expect((await send(cookie, `?access_token=${ADMIN}`)).status).toBe(400);
  });

  it('session takes no login from a body, where the gateway cannot stop one that has ended', async () => {
    const send = await serve(parsers, session());
    const init = { method: 'POST', body: new URLSearchParams({ access_token: ADMIN }) };
    expect(await send(init)).toEqual({ status: 200, body: { access_token: ADMIN } });
    expect((await send({ ...init, headers: { cookie: `login_token=${ADMIN}` } })).user.did).toBe('zAdmin');
  });

  it.each([
    ['a bad login', {}, FOREIGN, 200],
    ['a bad login, in strict mode', { strictMode: true }, FOREIGN, 401],
    ['no login, in strict mode', { strictMode: true }, '', 200],
    ['a login, with logins off', { loginToken: false }, ADMIN, 200],
    ['an access key', { accessKey: true }, 'blocklet-key', 401],
  ])('session finds no user in %s', async (_, options, token, status) => {
    const reply = await (await serve(session(options)))(bearer(token));
    expect([reply.status, reply.user]).toEqual([status, undefined]);
  });

  it("session accepts a signed token of the app's key alone", async () => {
    const send = await serve(session({ signedToken: true, signedTokenKey: 't' }), auth());
    expect((await send({}, `?t=${signKeyJwt(APP_KEY)}`)).user.method).toBe('signedToken');
    expect((await send({}, `?t=${signKeyJwt(ACCESS_KEY)}`)).status).toBe(401);
  });

  it.each([
    [{}, 200],
    [{ roles: ['owner', 'admin'], kyc: ['email'], methods: ['loginToken'] }, 200],
    [{ roles: ['owner'] }, 403],
    [{ kyc: ['email', 'phone'] }, 403],
    [{ methods: ['componentCall'] }, 403],
    [{ permissions: ['edit'] }, 403],
  ])('auth(%j) answers an admin with %i', async (options, status) => {
    const send = await serve(auth(options));
    expect((await send(bearer(ADMIN))).status).toBe(status);
    expect((await send()).status).toBe(401);
  });

  it('user believes a login, and no x-user header', async () => {
    const send = await serve(user());
    expect((await send(bearer(ADMIN))).user.did).toBe('zAdmin');
    expect(await send({ headers: { 'x-user-did': 'zAdmin', 'x-user-role': 'owner' } })).toEqual({ status: 200 });
  });
});

it('auth refuses options that would admit everyone', () => {
  expect(() => auth({ role: ['admin'] })).toThrow('no option "role"');
  expect(() => auth({ roles: 'admin' })).toThrow('must be an array');
  expect(() => auth(['admin'])).toThrow('no option');
});
