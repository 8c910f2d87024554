import { expect, it } from 'vitest';
import { jwtSignedText } from '../identity/jwt.ts';
import { signLoginToken, verifyLoginToken } from './login-token.ts';

const LOGIN = { did: 'zUser', role: 'member', fullName: 'Zoë', kyc: 3 };
const tokenWith = (claims, lifetime = 600) => signLoginToken({ ...LOGIN, ...claims }, 'secret', lifetime);

it('gives back the login', () => {
  expect(verifyLoginToken(tokenWith({}), 'secret')).toEqual(LOGIN);
});

it.each([
  ['that has expired', tokenWith({}, 0)],
  ['that is not valid yet', tokenWith({ nbf: Date.now() })],
  ['for refreshing', tokenWith({ tokenType: 'refresh' })],
  ['without a DID', tokenWith({ did: undefined })],
  ['of another secret', signLoginToken(LOGIN, 'other', 600)],
  ['with altered claims', tokenWith({ role: 'owner' }).replace(/[^.]+$/, tokenWith({}).split('.')[2])],
  ['without a signature', `${jwtSignedText('{"alg":"none"}', JSON.stringify(LOGIN))}.`],
  ['that is no JWT', 'a.b.c'],
])('refuses a token %s', (_, token) => {
  expect(verifyLoginToken(token, 'secret')).toBeUndefined();
});

it('trusts nothing without a secret', () => {
  expect(verifyLoginToken(signLoginToken(LOGIN, '', 600), '')).toBeUndefined();
});
