import fc from 'fast-check';
import { expect, it } from 'vitest';
import { canUsePasskeys, linkOrigin, safeRedirect } from './origins.ts';
import { networkOf } from './rate-limit.ts';

const ORIGIN = 'https://app.test';

it.each([
  ['/a?b=/c#d', '/a?b=/c#d'],
  ['https://app.test/a', '/a'],
  ['/照片', '/%E7%85%A7%E7%89%87'],
  ...[
    '//x.test',
    '/\\x.test',
    '/\t/x.test',
    '/.//x.test',
    'https://app.test.x.test/a',
    'https://app.test@x.test/a',
  ].map((to) => [to, '/']),
  ...[
    'javascript:alert(1)',
    'blob:https://app.test/a',
    'http://app.test/a',
    'https://app.test:8/a',
    'https://',
    '',
  ].map((to) => [to, '/']),
])('redirects %j to %s', (given, expected) => {
  expect(safeRedirect(given, ORIGIN)).toBe(expected);
});

it('never redirects off the origin', () => {
  const part = fc.constantFrom('/', '\\', '.', '..', '\t', '@', ':', '%2f', '?', '#', 'x.test', ORIGIN, 'https:');
  const stays = (parts) => new URL(safeRedirect(parts.join(''), ORIGIN), `${ORIGIN}/login`).origin === ORIGIN;
  fc.assert(fc.property(fc.array(part), stays), { numRuns: 2000 });
});

it('knows where passkeys work', () => {
  const origins = ['http://localhost:1', 'https://app.test', 'http://app.test', 'https://192.0.2.1', 'http://[::1]:1'];
  expect(origins.filter(canUsePasskeys)).toEqual(origins.slice(0, 2));
  expect(['http://127.0.0.1:1', 'http://127.0.0.10:1'].map(linkOrigin)).toEqual([
    'http://localhost:1',
    'http://127.0.0.10:1',
  ]);
});

it('counts an IPv6 network as one address', () => {
  const addresses = ['2001:db8::1', '2001:0DB8:0:0:1:2:3:4', '2001:db8:0:1::', '::ffff:192.0.2.1', '::1'];
  expect(addresses.map(networkOf)).toEqual(['2001:db8:0:0', '2001:db8:0:0', '2001:db8:0:1', '192.0.2.1', '0:0:0:0']);
});

it('counts an address as one, whichever port a proxy reports with it', () => {
  expect(['192.0.2.1:50001', '[2001:db8::1]:50002', '[2001:db8::2]'].map(networkOf)).toEqual([
    '192.0.2.1',
    '2001:db8:0:0',
    '2001:db8:0:0',
  ]);
});
