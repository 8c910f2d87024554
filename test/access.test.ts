// Every route of the host, the service port and billing, against every kind of caller.
import { request } from 'node:http';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { ROUTES as BILLING_ROUTES } from '../src/billing/api/routes.ts';
import { ROUTES as SERVICE_PORT_ROUTES } from '../src/compat/service/routes.ts';
import { didFromPublicKey, Role } from '../src/identity/did.ts';
import { signKeyJwt } from '../src/identity/key-jwt.ts';
import { signRequest } from '../src/protocol/signed-request.ts';
import { accessHeaders } from './support/access-headers.ts';
import { BILLING_ACCESS, CALLERS, HOST_ACCESS, LACKING, SERVICE_PORT_ACCESS } from './support/access-table.ts';
import { createOwner, invite, S, signIn, type Visitor } from './support/accounts.ts';
import { billingApp, startBilling } from './support/billing.ts';
import { forAllTests } from './support/folders.ts';
import { hostRoutes } from './support/host-routes.ts';

const WEBSOCKET = {
  connection: 'upgrade',
  upgrade: 'websocket',
  'sec-websocket-version': '13',
  'sec-websocket-key': btoa('sixteen bytes ok'),
};

const app = forAllTests(billingApp);
let host: Awaited<ReturnType<typeof startBilling>>;
const users: Record<string, Visitor> = {};

beforeAll(async () => {
  host = await startBilling(app, { keep: true, env: { BLOCKYARD_SIGN_IN_ATTEMPTS: '1000' } });
  users.owner = await createOwner(host);
  for (const role of ['guest', 'member', 'admin']) users[role] = await invite(host, role);
});
afterAll(() => host.stop());

/** A component shows every proof that it has, in each place where a route looks for one. */
function asComponent(method: string, path: string) {
  const { env, key } = host;
  const [apiKey, token] = [env.BLOCKLET_COMPONENT_API_KEY, signKeyJwt(key)];
  const url = method === 'UPGRADE' && path.endsWith('websocket') ? `${path}?token=${token}` : path;
  const body = { apiKey, data: { sender: { token } } };
  const access = { key, did: didFromPublicKey(key.publicKey.bytes, Role.application) };
  const headers = {
    ...signRequest({ method, url, body: hasBody(method) ? body : undefined }, key),
    ...accessHeaders({ access, app: { did: env.BLOCKLET_APP_ID } }),
    'x-component-did': env.BLOCKLET_COMPONENT_DID,
    authorization: `Bearer ${apiKey}`,
  };
  return { url, body, headers };
}

/** Each also claims to be the owner and a component, which must count for nothing. */
function asPerson(path: string, user?: Visitor) {
  const headers = {
    'x-user-did': users.owner.user.did,
    'x-user-role': 'owner',
    'x-component-did': host.env.BLOCKLET_COMPONENT_DID,
    ...(user && { cookie: user.cookie, 'x-csrf-token': user.csrfToken }),
    ...(user && path.endsWith('refreshSession') && { authorization: `Bearer ${user.cookies.get('login_refresh')}` }),
  };
  return { url: path, body: {}, headers };
}

function hasBody(method: string) {
  return !['GET', 'DELETE', 'UPGRADE'].includes(method);
}

/** The ids name nothing and the bodies are incomplete, so that an admitted request changes nothing either. */
function statusOf(base: string, route: string, caller: string) {
  const [method = '', path = ''] = route.replace(/:\w+|\*/g, 'absent').split(' ');
  const { url, body, headers } = caller === 'component' ? asComponent(method, path) : asPerson(path, users[caller]);
  const options =
    method === 'UPGRADE'
      ? { headers: { ...headers, ...WEBSOCKET } }
      : { method, headers: { ...headers, 'content-type': 'application/json' } };
  return new Promise<number>((resolve, reject) => {
    const sent = request(base + url, { ...options, agent: false }).on('error', reject);
    for (const event of ['response', 'upgrade']) {
      sent.on(event, ({ statusCode, headers: { location }, socket }) => {
        resolve(location?.startsWith(`${S}/login`) ? 401 : statusCode);
        socket.destroy();
      });
    }
    sent.end(hasBody(method) ? JSON.stringify(body) : undefined);
  });
}

const namesOf = (routes) => routes.map(({ method, path }) => `${method} ${path}`);

describe.for([
  { name: 'the host', table: HOST_ACCESS, base: () => host.url + S, routes: async () => namesOf(await hostRoutes()) },
  {
    name: 'the service port',
    table: SERVICE_PORT_ACCESS,
    base: () => `http://127.0.0.1:${host.env.ABT_NODE_SERVICE_PORT}`,
    routes: () => Object.keys(SERVICE_PORT_ROUTES),
  },
  { name: 'billing', table: BILLING_ACCESS, base: () => `${host.url}/billing`, routes: () => namesOf(BILLING_ROUTES) },
])('$name', ({ table, base, routes }) => {
  test('has no route that the table lacks', async () => {
    expect((await routes()).filter((route) => !(route in table))).toEqual([]);
  });

  test.for(Object.entries(table))('%s', async ([route, allowed]) => {
    const statuses = {};
    for (const caller of CALLERS) {
      statuses[caller] = await statusOf(base(), route, caller);
      if (route.endsWith('sign-out') && users[caller]) users[caller] = await signIn(host.url, users[caller].user.email);
    }
    const callersWith = (isWanted) => CALLERS.filter((caller) => isWanted(statuses[caller]));
    const shown = JSON.stringify(statuses);
    expect(
      callersWith((status) => status >= 500),
      shown,
    ).toEqual([]);
    if (allowed === LACKING)
      expect(
        callersWith((status) => status !== 404),
        shown,
      ).toEqual([]);
    else
      expect(
        callersWith((status) => status !== 401 && status !== 403),
        shown,
      ).toEqual(allowed);
  });
});
