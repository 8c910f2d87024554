import { expect, it } from 'vitest';
import { Cipher } from './cipher.ts';

it('never uses a nonce twice', () => {
  const cipher = new Cipher('secret', 'salt');
  const texts = Array.from({ length: 1000 }, () => cipher.encrypt('same'));
  expect(new Set(texts).size).toBe(1000);
  expect(new Set(texts.map((text) => cipher.decrypt(text)))).toEqual(new Set(['same']));
});
