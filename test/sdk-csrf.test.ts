import { createRequire } from 'node:module';
import cookieParser from 'cookie-parser';
import express5 from 'express';
import session from 'express-session';
import express4 from 'express4';
import { describe, expect, it } from 'vitest';
import { serveApi } from './support/sdk.ts';
import vectors from './vectors/identity.json' with { type: 'json' };

const require = createRequire(import.meta.url);
require('../dist/compat/register.js');
const { csrf } = require('@blocklet/sdk/middlewares');
const { getCsrfSecret, sign, verify } = require('@blocklet/sdk/util/csrf');

it.each([vectors.csrf].flat())('makes the published token %#', ({ secret, loginToken, token }) => {
  expect(sign(secret, loginToken)).toBe(token);
  expect([token, `${token}x`, undefined, [token]].map((given) => verify(secret, given, loginToken))).toEqual([
    true,
    false,
    false,
    false,
  ]);
});

it('binds no token to a missing subject or secret', () => {
  expect(verify('s', sign('s', 'undefined'), undefined)).toBe(false);
  expect(() => sign('s', undefined)).toThrow('login token or an id');
  expect(() => sign('', 'a')).toThrow('getCsrfSecret');
});

describe.each([
  [4, express4],
  [5, express5],
])('on Express %i', (_, express) => {
  async function serve(...middlewares) {
    const { url } = await serveApi(
      express().use(...middlewares, (_req, res) => res.json(res.locals.csrfToken ?? 'done')),
    );
    return (method, headers = {}, path = '/') => fetch(url + path, { method, headers });
  }
  const cookieOf = (response) => response.headers.get('set-cookie').split(/[=;]/)[1];
  const withToken = (login, token, header = token) => ({
    cookie: `login_token=${login}; x-csrf-token=${token}`,
    'x-csrf-token': header,
  });

  it.each([[[cookieParser()]], [[]]])(
    'takes a token from all tabs of its login, and from no other login',
    async (parsers) => {
      const send = await serve(...parsers, csrf());
      const token = cookieOf(await send('GET', { cookie: 'login_token=one' }));
      expect(cookieOf(await send('GET', { cookie: 'login_token=one' }))).toBe(token);
      expect((await send('GET', withToken('one', token))).headers.get('set-cookie')).toBeNull();
      for (const method of ['POST', 'PUT', 'PATCH', 'DELETE']) {
        expect((await send(method, withToken('one', token))).status).toBe(200);
        expect((await send(method, withToken('two', token))).status).toBe(403);
      }
      expect((await send('POST', withToken('one', token, ''))).status).toBe(403);
      expect((await send('POST', { cookie: 'login_token=one', 'x-csrf-token': token })).status).toBe(403);
    },
  );

  it('exempts no path or user agent, but passes a request without a login', async () => {
    const send = await serve(csrf());
    const refused = await send('POST', { cookie: 'login_token=one', 'user-agent': 'ArcWallet/5.0' }, '/mcp');
    expect(await refused.json()).toMatchObject({ code: 'csrf', error: expect.stringContaining('missing') });
    expect((await send('POST')).status).toBe(200);
  });

  it('replaces a garbled cookie, and marks it Secure only on HTTPS', async () => {
    const send = await serve(csrf());
    const cookie = 'login_token=one; x-csrf-token=%E0%A4%A';
    const response = await send('GET', { cookie });
    expect(response.headers.get('set-cookie')).toMatch(/; Path=\/; SameSite=Lax$/);
    expect((await send('POST', withToken('one', cookieOf(response)))).status).toBe(200);
    expect((await send('GET', { cookie, 'x-forwarded-proto': 'https' })).headers.get('set-cookie')).toMatch(
      /; Secure$/,
    );
  });

  it('always runs custom hooks, such as those that bind a token to a session', async () => {
    const signIn = (req, _res, next) => {
      if (req.query.user) req.session.userId = req.query.user;
      next();
    };
    const send = await serve(
      session({ secret: 'secret', resave: false, saveUninitialized: true }),
      signIn,
      csrf({
        generateToken(req, res) {
          if (req.session.userId) res.locals.csrfToken = sign(getCsrfSecret(), req.session.userId);
        },
        async verifyToken(req) {
          if (!verify(getCsrfSecret(), req.headers['x-custom-csrf-token'], req.session.userId)) throw new Error('No.');
        },
      }),
    );
    const page = await send('GET', {}, '/?user=7');
    const [cookie] = page.headers.get('set-cookie').split(';');
    expect((await send('POST', { cookie, 'x-custom-csrf-token': await page.json() })).status).toBe(200);
    expect(await (await send('POST', { cookie })).json()).toEqual({ code: 'csrf', error: 'No.' });
  });

  it('refuses when a custom check gives false', async () => {
    const send = await serve(csrf({ verifyToken: () => false }));
    expect((await send('POST')).status).toBe(403);
  });
});
