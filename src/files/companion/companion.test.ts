// What needs the real package is tested in interop/, where it is installed.
import { expect, test } from 'vitest';
import { tempFolder } from '../../../test/support/folders.ts';
import { initCompanion } from './companion.ts';
import { uploadPatterns } from './upload-urls.ts';

test('says how to install Companion when it is absent', () => {
  expect(() => initCompanion({ path: tempFolder() })).toThrow(/not installed\. Run: npm install @uppy\/companion/);
});

test('names a missing path', () => {
  expect(() => initCompanion({})).toThrow(/needs `path`/);
});

test.each([
  ['https://app.example', 'https://app.example/api/uploads', true],
  ['https://app.example/', 'https://app.example', true],
  ['http://[::1]:8080', 'http://[::1]:8080/uploads', true],
  ['https://app.example', 'https://app.example.other.example/', false],
  ['https://app.example', 'https://app.example@other.example/', false],
  ['https://app.example', 'https://app-example/', false],
  ['https://app.example', 'http://other.example/?https://app.example/', false],
  ['https://app.example/uploads', 'https://app.example/uploads-old', false],
  ['^https://\\w+\\.example/', 'https://app.example/uploads', true],
])('uploadUrls [%s] and the destination %s: %s', (allowed, destination, expected) => {
  expect(uploadPatterns([allowed]).some((pattern) => new RegExp(pattern).test(destination))).toBe(expected);
});

test('an empty list allows no destination', () => {
  expect(uploadPatterns([]).map((pattern) => new RegExp(pattern).test('https://app.example/'))).toEqual([false]);
});
