import { describe, expect, it } from 'vitest';
import { echoMock, gatewayTo, keys } from '../../../test/support/gateway.ts';
import { didFromName } from '../../identity/did.ts';
import { signLoginToken } from '../../protocol/login-token.ts';

async function received(headers, options?) {
  const gateway = await gatewayTo(echoMock(), options);
  return (await gateway.send('/b/', { headers: { host: 'app.test:8080', ...headers } })).json().headers;
}

const GATEWAY_HEADERS = {
  host: 'app.test:8080',
  connection: 'keep-alive',
  'x-path-prefix': '/b',
  'x-group-path-prefix': '/',
  'x-blocklet-did': keys.app.did,
  'x-blocklet-component-id': `${keys.app.did}/${didFromName('b')}`,
  'x-forwarded-for': '127.0.0.1',
  'x-real-ip': '127.0.0.1',
  'x-forwarded-proto': 'http',
  'x-forwarded-host': 'app.test:8080',
  'x-forwarded-port': '8080',
  'x-request-id': expect.stringMatching(/^[\da-f-]{36}$/),
};
const OUR_NAMES = Object.keys(GATEWAY_HEADERS).filter((name) => name.startsWith('x-'));
const forged = (names) => Object.fromEntries(names.map((name) => [name, 'forged']));

describe('what a client claims', () => {
  it('is replaced or dropped', async () => {
    const others = [
      'X-User-DID',
      'x-user-anything',
      'x_user_role',
      'x-connected-did',
      'x-page-group',
      'forwarded',
      'x-forwarded-prefix',
    ];
    const headers = await received({ ...forged([...OUR_NAMES, ...others]), 'x-username': 'kept' });
    expect(headers).toEqual({ ...GATEWAY_HEADERS, 'x-username': 'kept' });
  });

  it('loses hop-by-hop headers, and cannot name ours as such', async () => {
    const connection = ['X-Secret', 'host', ...OUR_NAMES].join(', ');
    const headers = await received({ connection, ...forged(['x-secret', 'te', 'keep-alive', 'proxy-authorization']) });
    expect(headers).toEqual(GATEWAY_HEADERS);
  });

  it('is believed about forwarding, and only that, behind a trusted proxy', async () => {
    const given = { 'x-forwarded-proto': 'https', 'x-forwarded-host': 'public.test', 'x-request-id': 'r1' };
    const headers = await received(
      { ...given, 'x-forwarded-for': '192.0.2.1, 192.0.2.2', ...forged(['x-user-did', 'x-path-prefix']) },
      { trustProxy: true },
    );
    expect(headers).toEqual({
      ...GATEWAY_HEADERS,
      ...given,
      'x-forwarded-port': '443',
      'x-forwarded-for': '192.0.2.1, 192.0.2.2, 127.0.0.1',
      'x-real-ip': '192.0.2.2',
    });
  });
});

describe('a login', () => {
  const login = { did: 'zUser', role: 'admin', fullName: '张 三\r\n%', kyc: 3, org: 'Ö\n' };
  const token = signLoginToken(login, keys.sessionSecret, 600);

  it.each([
    ['a cookie', { cookie: `a=1; login_token=${token}` }],
    ['a Bearer token', { authorization: `Bearer ${token}` }],
    ['a cookie beside another kind of key', { cookie: `login_token=${token}`, authorization: 'Bearer other' }],
  ])('is read from %s', async (_name, given) => {
    expect(await received({ ...given, 'x-user-role': 'owner' })).toEqual({
      ...GATEWAY_HEADERS,
      ...given,
      'x-user-did': 'zUser',
      'x-connected-did': 'zUser',
      'x-user-role': 'admin',
      'x-user-fullname': encodeURIComponent(login.fullName),
      'x-user-provider': 'wallet',
      'x-user-kyc': '3',
      'x-user-org': '%C3%96%0A',
    });
  });

  it.each([
    ['expired', signLoginToken(login, keys.sessionSecret, -1)],
    ['signed with another secret', signLoginToken(login, 'other', 600)],
    ['garbled', '%zz.."'],
  ])('counts for nothing when %s', async (_name, bad) => {
    const cookie = `login_token=${bad}`;
    expect(await received({ cookie })).toEqual({ ...GATEWAY_HEADERS, cookie });
  });
});
