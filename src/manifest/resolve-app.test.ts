import { symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { pathEntry as at, manifestFolders } from '../../test/support/manifests.ts';
import { didFromName as did } from '../identity/did.ts';
import { BILLING_DID } from '../protocol/billing.ts';
import { resolveApp } from './resolve-app.ts';

const resolve = (manifests, files?) => resolveApp(manifestFolders(manifests, files));
const mounts = (app) => app.components.map(({ name, mountPoint }) => `${name} ${mountPoint}`);
const store = (name, fields?) => ({ source: { store: 'https://store.example', name }, ...fields });
const listing = (...components) => ({ components });

describe('sources', () => {
  test('paths, packages and stores make one flat list, in start order', () => {
    const app = resolve(
      {
        '.': { main: 'index.js', ...listing(at('web'), store('search')) },
        web: { title: 'My Photos', ...listing({ source: { package: '@acme/api' }, mountPoint: 'api/' }) },
        'node_modules/@acme/api': {},
        'components/search': {},
      },
      { 'node_modules/@acme/api/package.json': '{"exports":{}}' },
    );
    expect(mounts(app)).toEqual(['api /api', 'web /my-photos', 'search /search', 'app /']);
    expect(app.components.map(({ after }) => after)).toEqual([[], [did('api')], [], [did('web'), did('search')]]);
  });

  test.each([
    { source: { builtin: 'billing' } },
    store(BILLING_DID),
    store('payment-kit'),
    { source: { url: `https://store.example/api/blocklets/${BILLING_DID}/blocklet.json` } },
  ])('%j is the built-in billing', (entry) => {
    const app = resolve({ '.': listing(entry, at('a')), a: listing(store(BILLING_DID, { required: true })) });
    expect(mounts(app)).toEqual(['billing /billing', 'a /a']);
    expect(app.components[0].did).toBe(BILLING_DID);
    expect(app.warnings).toEqual([]);
  });

  test('a component of your own named billing does not replace the built-in one', () => {
    const app = resolve({
      '.': listing(at('billing', { name: 'mine', mountPoint: '/mine' }), { source: { builtin: 'billing' } }),
      billing: {},
    });
    expect(app.components.map(({ did }) => did)).toEqual([did('billing'), BILLING_DID]);
  });

  test('one folder is one component, placed by the entry nearest the root', () => {
    const dir = manifestFolders({
      '.': listing(at('a'), at('link', { name: 'near', mountPoint: '/near' })),
      a: listing(at('../b', { name: 'far', mountPoint: '/far' })),
      b: {},
    });
    symlinkSync(join(dir, 'b'), join(dir, 'link'));
    expect(mounts(resolveApp(dir))).toEqual(['near /near', 'a /a']);
  });

  test('a store entry is satisfied by a component anywhere in the app', () => {
    const app = resolve({
      '.': listing(store(did('b'), { required: true, mountPoint: '/x' }), at('a')),
      a: listing(at('../b')),
      b: {},
      [`components/${did('b')}`]: { name: 'b' },
    });
    expect(mounts(app)).toEqual(['b /x', 'a /a']);
  });

  test('absent optional components are offered', () => {
    const app = resolve({ '.': { main: 'index.js', ...listing(store('chat'), at('gone', { required: false })) } });
    expect(app.offered.map(({ name }) => name)).toEqual(['chat', 'gone']);
    expect(app.warnings.map(({ field }) => field)).toEqual(['components[0].source', 'components[1].source']);
  });

  test('an optional entry orders, but neither binds nor makes a cycle', () => {
    const optional = (path) => at(path, { required: false });
    const app = resolve({ '.': listing(at('a')), a: listing(optional('../b')), b: listing(optional('../a')) });
    expect(app.components).toMatchObject([
      { name: 'b', after: [], requires: [] },
      { name: 'a', after: [did('b')], requires: [] },
    ]);
  });
});

test('mount points are spelled as in a request', () => {
  const app = resolve({
    '.': listing(at('a', { mountPoint: '//My cafe\u0301/' }), at('b')),
    a: {},
    b: { title: '相册' },
  });
  expect(mounts(app)).toEqual(['a /My%20caf%C3%A9', 'b /%E7%9B%B8%E5%86%8C']);
});

test('a fixed prefix is the default mount point, and another one is a warning', () => {
  const fixed = (prefix) => ({ interfaces: [{ type: 'web', prefix }] });
  const app = resolve({ '.': listing(at('a'), at('b', { mountPoint: '/b' })), a: fixed('/x'), b: fixed('/y') });
  expect(mounts(app)).toEqual(['a /x', 'b /b']);
  expect(app.warnings).toMatchObject([{ field: 'interfaces[0].prefix' }]);
});

test.each([
  [
    { '.': listing(at('a')), a: listing(at('../b')), b: listing(at('../a')) },
    /b\/blocklet.yml:4: components\[0\]: .*a -> b -> a/,
  ],
  [{ '.': listing(at('.')) }, /app -> app/],
  [
    { '.': listing(at('a', { mountPoint: '/x' }), at('b', { mountPoint: 'X/' })), a: {}, b: {} },
    /yml:8: components\[1\].mountPoint: "b" and "a" \(.*yml:5\) have the same mount point/,
  ],
  [{ '.': { main: 'index.js', ...listing(at('a', { mountPoint: '/' })) }, a: {} }, /same mount point/],
  [{ '.': listing(at('a'), at('b')), a: {}, b: { name: 'a' } }, /b\/blocklet.yml:1: name: .*same DID/],
  [{ '.': listing(at('a'), at('b', { name: 'a' })), a: {}, b: {} }, /components\[1\].name: .*same name/],
  [{ '.': listing(at('a')), a: { main: 'dist/x.js' } }, /a\/blocklet.yml:2: main: .*does not exist. Build/],
  [{ '.': { group: 'static', main: 'index.js' } }, /main: .*not a folder/],
  [{ '.': { engine: [{ platform: 'aix' }] } }, /engine: No engine is for/],
  [{ '.': { docker: { image: 'nginx' } } }, /no containers/],
  [{ '.': listing(at('gone')) }, /yml:3: components\[0\].source: There is no blocklet.yml/],
  [{ '.': listing({ source: { package: 'gone' } }) }, /npm install gone/],
  [{ '.': listing(store('chat', { required: true })) }, /Put a component in .*components\/chat/],
  [{ '.': listing({ source: { builtin: 'biling' } }) }, /no built-in "biling".*billing/s],
  [{ '.': listing(at('a'), at('b')), a: { version: 'x' }, b: { main: 'x' } }, /version: .*\n.*main: /],
  [{ '.': {} }, /nothing to run/],
])('error %#', (manifests, expected) => {
  expect(() => resolve(manifests)).toThrow(expected);
});

describe('what runs', () => {
  const node = (...args) => ({ kind: 'process', command: process.execPath, args, listens: true });
  const staticServer = { interpreter: 'blocklet', source: { name: 'z2qa2dGC9EmsjB2WJtUcmuRWx43zTwPUZQF7g' } };

  test.each([
    [{}, {}, node('~/index.js')],
    [{ main: 'gone.js' }, { 'a/blocklet.js': '' }, node('~/blocklet.js')],
    [{ engine: { source: 'x.js', args: [1] } }, { 'a/x.js': '', 'a/blocklet.js': '' }, node('~/x.js', '1')],
    [{ engine: { interpreter: 'bun' } }, {}, { ...node('~/index.js'), command: 'bun' }],
    [
      { engine: [{ platform: 'aix' }, { platform: process.platform, interpreter: 'binary', source: 'run' }] },
      { 'a/run': '' },
      { ...node(), command: '~/run' },
    ],
    [{ interfaces: [{ type: 'service' }] }, {}, { ...node('~/index.js'), listens: false }],
    [{ main: 'www' }, { 'a/www/index.js': '' }, { kind: 'static', root: '~/www' }],
    [{ group: 'static', main: null }, {}, { kind: 'static', root: '~' }],
    [{ main: 'www', engine: staticServer }, { 'a/www/x': '' }, { kind: 'static', root: '~/www' }],
    [{ group: 'pack' }, {}, { kind: 'none' }],
  ])('%j', (a, files, expected) => {
    const [{ runtime, dir }] = resolve({ '.': { main: 'index.js', ...listing(at('a')) }, a }, files).components;
    expect(JSON.parse(JSON.stringify(runtime).replaceAll(dir, '~'))).toEqual(expected);
  });

  test('a dev script needs no built main', () => {
    const dir = manifestFolders({ '.': { group: 'static', main: 'dist', scripts: { dev: 'vite' } } });
    expect(resolveApp(dir, { mode: 'development' }).components[0].runtime.kind).toBe('process');
    expect(() => resolveApp(dir)).toThrow(/does not exist/);
  });

  test('an engine component answers for another, and cannot be removed from under it', () => {
    const dir = manifestFolders({
      '.': { engine: { interpreter: 'blocklet', source: { name: 'e' } } },
      'components/e': {},
    });
    expect(resolveApp(dir).components).toMatchObject([
      { name: 'e' },
      { mountPoint: '/', requires: [did('e')], runtime: { kind: 'delegate', did: did('e') } },
    ]);
    expect(() => resolveApp(dir, { changes: { added: [], removed: [did('e')] } })).toThrow(/Keep the engine/);
  });

  test('a root with bundles is a component without a mount point', () => {
    const bundles = [
      { did: 'a', type: 'img', public: true },
      { did: 'a', type: 'gone' },
    ];
    const app = resolve(
      { '.': { resource: { bundles }, ...listing(at('a')) }, a: {} },
      { [`resources/${did('a')}/img/x`]: '' },
    );
    const resources = [{ path: join(app.dir, 'resources', did('a'), 'img'), public: true }];
    expect(app.components[1]).toMatchObject({ mountPoint: '', resources });
    expect(app.warnings).toMatchObject([{ field: 'resource.bundles[1]' }]);
  });
});

describe('changes', () => {
  const manifests = {
    '.': { main: 'index.js', ...listing(at('a'), at('c'), store('d', { mountPoint: '/chat' })) },
    a: listing(at('../b'), at('../c')),
    b: {},
    c: {},
    d: {},
  };

  test('a removed component takes the children that only it listed', () => {
    const app = resolveApp(manifestFolders(manifests), { changes: { added: [], removed: [did('a')] } });
    expect(app.components).toMatchObject([{ name: 'c' }, { name: 'app', after: [did('c')] }]);
  });

  test('an added folder joins the entries that mean it; one that is gone is a warning', () => {
    const dir = manifestFolders(manifests);
    const added = [{ dir: join(dir, 'c'), mountPoint: '/moved' }, { dir: join(dir, 'd') }, { dir: join(dir, 'gone') }];
    const app = resolveApp(dir, { changes: { added, removed: [] } });
    expect(mounts(app)).toEqual(['b /b', 'c /moved', 'a /a', 'd /chat', 'app /']);
    expect(app.warnings).toMatchObject([{ message: expect.stringContaining('gone') }]);
  });

  test('an added mount point is checked', () => {
    const dir = manifestFolders(manifests);
    const added = [{ dir: join(dir, 'd'), mountPoint: '/.well-known/service' }];
    expect(() => resolveApp(dir, { changes: { added, removed: [] } })).toThrow(/belong to the host/);
  });
});
