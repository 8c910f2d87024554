import { expect, test } from 'vitest';
import { manifestFolders, pathEntry } from '../../test/support/manifests.ts';
import { didFromName as did } from '../identity/did.ts';
import { formatProblem } from './problem.ts';
import { readManifest } from './read-manifest.ts';
import { resolveApp } from './resolve-app.ts';
import { checkSetting, resolveSettings } from './settings.ts';

function settle(declared, stored = {}) {
  const dir = manifestFolders({
    '.': { environments: declared.app, components: [pathEntry('a'), pathEntry('b')] },
    a: { environments: declared.a },
    b: { environments: declared.b },
  });
  const byDid = Object.fromEntries(Object.entries(stored).map(([name, values]) => [did(name), values]));
  const settings = resolveSettings(resolveApp(dir), byDid);
  return { a: settings.get(did('a')), b: settings.get(did('b')) };
}

test('a stored value goes before a shared one, and that before the default', () => {
  const declared = { a: [{ name: 'X', default: 'a', shared: true }], b: [{ name: 'X', default: 'b' }] };
  expect(settle({ b: declared.b }).b.settings).toEqual({ X: 'b' });
  expect(settle(declared).b.settings).toEqual({ X: 'a' });
  expect(settle(declared, { a: { X: '1' } }).b.settings).toEqual({ X: '1' });
  expect(settle(declared, { a: { X: '' } }).b.settings).toEqual({ X: 'b' });
  expect(settle(declared, { a: { X: '1' }, b: { X: '2' } }).b.settings).toEqual({ X: '2' });
});

test('components that both share a name agree on its value', () => {
  const declared = { a: [{ name: 'X', default: 'a', shared: true }], b: [{ name: 'X', default: 'b', shared: true }] };
  expect(settle(declared)).toMatchObject({ a: { settings: { X: 'a' } }, b: { settings: { X: 'a' } } });
  expect(settle(declared, { b: { X: '1' } }).a.settings).toEqual({ X: '1' });
});

test("the root's settings and preferences reach everyone, and its secrets only when shared", () => {
  const app = [{ name: 'X' }, { name: 'OWN', secure: true }, { name: 'KEY', secure: true, shared: true }];
  expect(settle({ app }, { app: { X: '1', OWN: 'o', KEY: 'k', 'prefs.p': '2' } }).a).toEqual({
    settings: { X: '1', KEY: 'k', 'prefs.p': '2' },
    publicSettings: { X: '1', 'prefs.p': '2' },
    secrets: ['k'],
    problems: [],
  });
});

test('secure, unshared and undeclared values stay from browsers', () => {
  const { a, b } = settle(
    {
      a: [{ name: 'KEY', shared: true }, { name: 'QUIET', shared: false }, { name: 'X' }],
      b: [{ name: 'KEY', secure: true }],
    },
    { a: { KEY: 'k', QUIET: 'q', X: 'x', OLD: 'o' } },
  );
  expect(a.settings).toEqual({ KEY: 'k', QUIET: 'q', X: 'x', OLD: 'o' });
  expect([a.publicSettings, b.publicSettings]).toEqual([{ X: 'x' }, {}]);
  expect([a.secrets, b.secrets]).toEqual([['k'], ['k']]);
});

test("the host's variables cannot be declared", () => {
  expect(settle({ a: [{ name: 'BLOCKLET_PORT', default: '1' }] }).a.settings).toEqual({});
});

test('a missing required setting names its line and the command', () => {
  const declared = {
    app: [{ name: 'ALL', required: true }],
    a: [{ name: 'X' }, { name: 'constructor', required: true }],
  };
  expect(settle(declared).a.problems.map(formatProblem)).toEqual([
    expect.stringMatching(/a\/blocklet.yml:5: environments\[1\]: .*`blockyard config set a constructor <value>`/),
    expect.stringContaining('config set app ALL <value>'),
  ]);
  expect(settle(declared, { app: { ALL: '1' }, a: { constructor: '1' } }).a.problems).toEqual([]);
});

test.each([
  ['COLOR', 'red', undefined],
  ['prefs.any', 'x', undefined],
  ['SIZE', '12', undefined],
  ['SIZE', 'big', /does not match/],
  ['COLOUR', 'red', /declares COLOR, SIZE. Did you mean COLOR/],
  ['prefs.', 'x', /cannot name/],
  ['COLOR', 'a\0', /NUL/],
  ['COLOR', 'é'.repeat(33_000), /64 kB/],
])('checkSetting, case %#', (name, value, expected) => {
  const environments = [{ name: 'COLOR' }, { name: 'SIZE', validation: '^\\d+$' }];
  const { manifest } = readManifest(manifestFolders({ '.': { environments } }));
  expect(checkSetting(manifest, name, value)).toEqual(expected && expect.stringMatching(expected));
});
