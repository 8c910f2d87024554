import fc from 'fast-check';
import { afterEach, expect, it, vi } from 'vitest';
import vectors from '../../test/vectors/identity.json' with { type: 'json' };
import { canonicalJson } from '../identity/canonical-json.ts';
import { SecretKey } from '../identity/ed25519.ts';
import { formatQuery } from './query.ts';
import { signRequest, verifyRequest } from './signed-request.ts';

const KEY = SecretKey.generate();
const REQUEST = { method: 'POST', url: '/a/b?x=1&y[z]=2', body: { n: 1, m: [2] } };

function problemWith(changes, headers = signRequest(REQUEST, KEY)) {
  return verifyRequest({ ...REQUEST, headers, ...changes }, KEY.publicKey).problem;
}

afterEach(() => vi.useRealTimers());

it.each(vectors.signedCall)('signs $call.url as the published SDK does', ({ call, signed, signature }) => {
  vi.setSystemTime(signed.iat * 1000);
  const url = `${call.url}${call.url.includes('?') ? '&' : '?'}${formatQuery(call.params)}`;
  const headers = signRequest(
    { method: call.method, url, body: call.data },
    new SecretKey(vectors.env.BLOCKLET_APP_SK),
  );
  expect(headers).toMatchObject({ 'x-component-sig': signature, 'x-component-sig-exp': `${signed.exp}` });
});

it('accepts the same request in another order', () => {
  expect(problemWith({ method: 'post', url: '/a/b?y%5Bz%5D=2&x=1', body: { m: [2], n: 1 } })).toBeUndefined();
});

it('accepts any JSON body after its trip over the wire', () => {
  fc.assert(
    fc.property(fc.jsonValue(), (body) => {
      const headers = signRequest({ ...REQUEST, body }, KEY);
      expect(problemWith({ body: JSON.parse(JSON.stringify(body)) }, headers)).toBeUndefined();
    }),
  );
});

it.each([
  [{ method: 'PUT' }, 'mismatch'],
  [{ url: '/a/c?x=1&y[z]=2' }, 'mismatch'],
  [{ url: `${REQUEST.url}&x=2` }, 'mismatch'],
  [{ body: { n: '1', m: [2] } }, 'mismatch'],
  [{ body: undefined }, 'mismatch'],
  [{ url: `${REQUEST.url}&__proto__=1` }, 'query'],
  [{ url: `${REQUEST.url}&=1` }, 'query'],
  [{ url: '/a/b?[x]=1&y[z]=2' }, 'query'],
  [{ headers: {} }, 'missing'],
])('refuses the change %o', (changes, problem) => {
  expect(problemWith(changes)).toBe(problem);
});

it('refuses another key, another family and altered headers', () => {
  const headers = signRequest(REQUEST, KEY);
  expect(problemWith({}, signRequest(REQUEST, SecretKey.generate()))).toBe('mismatch');
  expect(problemWith({}, signRequest(REQUEST, KEY, 'blocklet'))).toBe('missing');
  expect(problemWith({}, { ...headers, 'x-component-sig': 'junk' })).toBe('mismatch');
  expect(problemWith({}, { ...headers, 'x-component-sig-iat': `${+headers['x-component-sig-iat'] + 1}` })).toBe(
    'mismatch',
  );
  expect(problemWith({}, { ...headers, 'x-component-sig-exp': 'never' })).toBe('time');
});

it('puts back the mount point that the gateway removed', () => {
  const headers = { ...signRequest(REQUEST, KEY), 'x-path-prefix': '/a/' };
  expect(problemWith({ url: REQUEST.url.slice(2) }, headers)).toBeUndefined();
});

it.each([
  [30, 330, undefined],
  [31, 331, 'time'],
  [-330, -30, undefined],
  [-331, -31, 'time'],
  [0, 301, 'time'],
])('judges a lifetime from %i to %i seconds from now', (from, to, problem) => {
  const now = 1_800_000_000;
  vi.setSystemTime(now * 1000);
  const [iat, exp] = [now + from, now + to];
  const signature = KEY.sign(canonicalJson({ iat, exp, method: 'post', url: '/', query: {}, body: REQUEST.body }));
  const headers = { 'x-component-sig': signature, 'x-component-sig-iat': `${iat}`, 'x-component-sig-exp': `${exp}` };
  expect(problemWith({ url: '/' }, headers)).toBe(problem);
});

it('will not sign a query that parsing would cut short', () => {
  const url = `/?${Array.from({ length: 1001 }, (_, i) => `p${i}=1`).join('&')}`;
  expect(() => signRequest({ method: 'GET', url }, KEY)).toThrow('over 1,000 parameters');
});
