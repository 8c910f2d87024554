// The published billing client, in a component on the real host, against the built-in billing.
import { fileURLToPath } from 'node:url';
import * as published from '@blocklet/payment-js';
import { afterAll, beforeAll, expect, test } from 'vitest';
import * as ours from '../src/payment/index.ts';
import { forAllTests, tempFolder } from '../test/support/folders.ts';
import { startHost } from '../test/support/host.ts';
import { testPaymentClient } from '../test/support/payment-contract.ts';
import { guardIn } from './support/guard.ts';

const path = fileURLToPath(new URL('components/published-billing', import.meta.url));
const components = [{ source: { builtin: 'billing' } }, { mountPoint: '/shop', source: { path } }];
const dir = forAllTests(() => tempFolder({ 'blocklet.yml': JSON.stringify({ name: 'interop', components }) }));
const guard = guardIn(dir);
let host: Awaited<ReturnType<typeof startHost>>;

beforeAll(async () => {
  host = await startHost(dir, { env: guard.env, keep: true });
});
afterAll(() => host.stop());

testPaymentClient(() => `${host.url}/shop`);

test('our client has every method of the published one', () => {
  const methodsOf = (object: object, prefix = '') =>
    Object.entries(object).flatMap(([name, member]) =>
      typeof member === 'function' ? [prefix + name] : methodsOf(member, `${prefix}${name}.`),
    );
  const expected = methodsOf(published.default.default ?? published.default);
  expect(expected).toContain('checkout.sessions.create');
  expect(expected.filter((name) => !methodsOf(ours.default).includes(name))).toEqual([]);
});

test('credit is written as the published client writes it', () => {
  const written = (client, code: string) => [
    client.formatCreditAmount('1,000.5', code),
    client.formatCreditAmount('2', code, false),
    client.getCurrencySymbol(code),
    client.hasCurrencySymbol(code),
  ];
  expect(ours.CURRENCY_SYMBOLS).toEqual(published.CURRENCY_SYMBOLS);
  for (const code of ['USD', 'CHF', 'usd', 'minutes', ''])
    expect(written(ours, code)).toEqual(written(published, code));
});

test('nothing tried to leave the machine', () => {
  expect(guard.refused()).toEqual([]);
});
