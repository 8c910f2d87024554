import { expect, it } from 'vitest';
import { S } from '../../../test/support/accounts.ts';
import { startAccounts } from '../../../test/support/accounts-gateway.ts';
import { startGateway } from '../../../test/support/gateway.ts';
import { HttpError } from '../../http/http-error.ts';
import { RouteTable } from '../../http/route-table.ts';

const echo = (method, path, access = 'public') => ({
  method,
  path,
  access,
  handle: ({ params, body }) => ({ path, params, body }),
});
const JSON_TYPE = { 'content-type': 'application/json' };

it('picks the most literal route, and names the methods that a path takes', async () => {
  const { send } = await startGateway([], {
    routes: [echo('GET', '/a/*'), echo('PUT', '/a/:id'), echo('GET', '/a/:id'), echo('GET', '/a/b')],
  });
  expect((await send(`${S}/a/b`)).json().path).toBe('/a/b');
  expect((await send(`${S}/a/x%2Fy`)).json().params).toEqual({ id: 'x/y' });
  expect((await send(`${S}/a/x/y`)).json().params).toEqual({ '*': 'x/y' });
  expect(await send(`${S}/a/x`, { method: 'POST' })).toMatchObject({
    status: 405,
    headers: { allow: 'PUT, GET, HEAD' },
  });
  expect(() => new RouteTable([echo('GET', '/:a'), echo('GET', '/:b')])).toThrow('Two routes');
});

it('admits by access, and wants the CSRF token of a cookie login', async () => {
  const levels = ['public', 'signed-in', 'admin', 'owner'];
  const app = await startAccounts({ routes: levels.map((access) => echo('POST', `/${access}`, access)) });
  const statuses = (visitor, headers?) =>
    Promise.all(levels.map(async (access) => (await visitor.api(`POST /${access}`, {}, headers)).status));
  const [member, admin, owner] = await Promise.all(['member', 'admin', 'owner'].map((role) => app.add(role)));
  expect(await statuses(app.visitor())).toEqual([200, 401, 401, 401]);
  expect(await statuses(member)).toEqual([200, 200, 403, 403]);
  expect(await statuses(admin)).toEqual([200, 200, 200, 403]);
  expect(await statuses(owner)).toEqual([200, 200, 200, 200]);
  expect(await statuses(app.visitor(), { authorization: `Bearer ${owner.token}` })).toEqual([200, 200, 200, 200]);
  for (const token of ['', member.csrfToken]) {
    expect(await statuses(owner, { 'x-csrf-token': token, authorization: 'Bearer other' })).toEqual([
      200, 403, 403, 403,
    ]);
  }
});

it.each([
  [{ origin: 'http://app.test', 'sec-fetch-site': 'same-origin' }, '{}', undefined],
  [{ origin: 'http://app.test' }, '{}', undefined],
  [{ origin: 'http://app.test:81' }, '{}', 'csrf'],
  [{ origin: 'null' }, '{}', 'csrf'],
  [{ 'sec-fetch-site': 'same-site' }, '{}', 'csrf'],
  [{ 'content-type': 'text/plain; application/json' }, '{}', 'json_required'],
  [{}, '[', 'invalid_json'],
  [{}, `${'{"a":'.repeat(65)}1${'}'.repeat(65)}`, 'json_too_deep'],
  [{}, ' '.repeat(1024 * 1024 + 1), 'body_too_large'],
])('checks a POST with %j (%#)', async (headers, body, code) => {
  const { send } = await startGateway([], { routes: [echo('POST', '/a')] });
  const all = { host: 'app.test', connection: 'keep-alive', ...JSON_TYPE, ...headers };
  expect((await send(`${S}/a`, { method: 'POST', body, headers: all })).json().code).toBe(code);
});

it('shows an HttpError, and logs any other', async () => {
  const failing = (path, error) => ({ ...echo('GET', path), handle: () => Promise.reject(error) });
  const routes = [
    failing('/a', new HttpError(429, 'Wait.', 'wait', { retryAfter: 3 })),
    failing('/b', new Error('private')),
  ];
  const { send, logs } = await startGateway([], { routes });
  expect(await send(`${S}/a`)).toMatchObject({
    status: 429,
    headers: { 'retry-after': '3' },
    text: '{"error":"Wait.","code":"wait"}',
  });
  expect(await send(`${S}/b`)).toMatchObject({ status: 500, text: expect.not.stringContaining('private') });
  expect(logs.join()).toContain('private');
});
