import { expect, it, vi } from 'vitest';
import { withPasswords } from './password.ts';

const costs = vi.hoisted(() => []);
vi.mock('node:crypto', async (original) => {
  const crypto = await original();
  const scrypt = (...args) => costs.push(args[3]) && crypto.scrypt(...args);
  return { ...crypto, scrypt };
});

it('reads a hash of another cost: the second vector of RFC 7914', async () => {
  const key = Buffer.from('fdbabe1c9d3472007856e7190d01e9fe7c6ad7cbc8237830e77376634b373162', 'hex');
  const stored = `scrypt$10$8$16$NaCl$${key.toString('base64url')}`;
  const results = await withPasswords(({ matches }) =>
    Promise.all([matches('password', stored), matches('other', stored)]),
  );
  expect(results).toEqual([true, false]);
});

it('works as hard where there is no account', async () => {
  await withPasswords(async ({ hash, matches }) => {
    const stored = await hash('secret');
    costs.length = 0;
    expect([await matches('wrong', stored), await matches('wrong', undefined)]).toEqual([false, false]);
    expect(costs).toEqual(Array(2).fill(expect.objectContaining({ N: 32768, r: 8, p: 3 })));
  });
});

it('runs two at once, queues 64 and refuses the rest', async () => {
  let [running, most] = [0, 0];
  const work = async () => {
    most = Math.max(most, ++running);
    await new Promise(setImmediate);
    running--;
  };
  const results = await Promise.allSettled(Array.from({ length: 70 }, () => withPasswords(work)));
  expect(results.flatMap(({ reason }) => reason?.code ?? [])).toEqual(Array(4).fill('busy'));
  expect(most).toBe(2);
});
