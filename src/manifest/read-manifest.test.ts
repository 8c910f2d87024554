import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { afterEach, describe, expect, test, vi } from 'vitest';
import { tempFolder, writeFiles } from '../../test/support/folders.ts';
import { needSamples } from '../../test/support/needs.ts';
import { ManifestError } from './problem.ts';
import { readManifest } from './read-manifest.ts';
import { manifestSchema } from './schema.ts';

const DID_OF_A = 'z8iZtA8vKTD8W4gMijoTshxi2B8ULciqUgsFB';
const KEYED_DID = 'z2qaCNvKMv5GjouKdcDWexv6WqtHbpNPQDnAk';

const read = (content) => readManifest(tempFolder({ 'blocklet.yml': content }));
const summary = ({ line, field, message, cure }) => `${line} ${field}: ${message} ${cure}`;

function errorsOf(content) {
  try {
    read(content);
  } catch (error) {
    if (error instanceof ManifestError) return error.problems.map(summary);
    throw error;
  }
  return [];
}

afterEach(() => vi.unstubAllEnvs());

test('every sample passes without a warning', (context) => {
  const dir = needSamples(context, 'manifests');
  const names = readdirSync(dir).filter((name) => name.endsWith('.yml'));
  expect(names).toHaveLength(23);
  for (const name of names) expect(readManifest(join(dir, name)).warnings, name).toEqual([]);
});

describe('normalising', () => {
  test('a name is enough', () => {
    expect(read('name: a').manifest).toMatchObject({
      did: DID_OF_A,
      version: '1.0.0',
      timeout: { start: 60, script: 120 },
    });
  });

  test('a DID is enough, and a keyed one fits any name', () => {
    expect(read(`did: did:abt:${KEYED_DID}`).manifest).toMatchObject({ did: KEYED_DID, name: KEYED_DID });
    expect(read(`did: ${KEYED_DID}\nname: pay`)).toMatchObject({ manifest: { name: 'pay' }, warnings: [] });
  });

  test('legacy spellings', () => {
    const { manifest, warnings } = read(`
      name: a
      spec_version: 1.2.8
      public_url: /
      author: Acme <hi@example.com> (https://example.com)
      keywords: photos, albums
      requirements: { abtnode: '>=1.0.0' }
      components: []
      children: [{ source: { path: b } }]
      scripts: { pre-start: node x.js }
      navigation: [{ title: B, child: b, section: footer, role: admin }]`);
    expect(warnings).toEqual([]);
    expect(manifest).toMatchObject({
      specVersion: '1.2.8',
      author: { name: 'Acme', email: 'hi@example.com', url: 'https://example.com' },
      keywords: ['photos', 'albums'],
      requirements: { server: '>=1.0.0' },
      components: [{ source: { path: 'b' } }],
      scripts: { preStart: 'node x.js' },
      navigation: [{ component: 'b', section: ['footer'], role: ['admin'] }],
    });
  });

  test('text keeps its spelling, and an empty value is an absent one', () => {
    const { manifest } = read(`
      name: 2048
      version: 1.10
      components:
      environments:
        - { name: A, default: 0080, required: yes }
        - { name: B, default: true }
        - { name: C, default: , secure: 'true' }`);
    expect(manifest).toMatchObject({ name: '2048', version: '1.10.0', components: [] });
    expect(manifest.environments).toMatchObject([
      { default: '0080', required: true },
      { default: 'true' },
      { default: '', secure: true, shared: false },
    ]);
  });

  test('anchors and merges', () => {
    const { manifest, warnings } = read(
      'name: a\nx-s: &s { name: X, secure: true }\nenvironments: [{ name: A, <<: *s }, *s]',
    );
    expect(manifest.environments).toMatchObject([{ name: 'A', secure: true }, { name: 'X' }]);
    expect(warnings).toEqual([]);
  });
});

describe('encodings', () => {
  const text = 'name: a\ntitle: Café 相册\ndescription: |\n  one\n  two\n';
  const utf16 = (content) => Buffer.from(content, 'utf16le');

  test.each([
    ['a byte-order mark', `\uFEFF${text}`],
    ['CRLF', text.replaceAll('\n', '\r\n')],
    ['CR', text.replaceAll('\n', '\r')],
    ['UTF-16 LE', utf16(`\uFEFF${text}`)],
    ['UTF-16 BE', utf16(`\uFEFF${text}`).swap16()],
    ['unmarked UTF-16 LE', utf16(text)],
    ['unmarked UTF-16 BE', utf16(text).swap16()],
  ])('%s reads like a clean file', (_, content) => {
    expect(read(content).manifest).toEqual(read(text).manifest);
  });

  test('a legacy code page is refused at its line', () => {
    expect(errorsOf(Buffer.from(text, 'latin1'))).toEqual([expect.stringMatching(/^2 .*Save it as UTF-8/)]);
  });

  test('the file name has any letter case', () => {
    expect(readManifest(tempFolder({ 'Blocklet.YAML': text })).manifest.name).toBe('a');
  });
});

test.each([
  ['mian: x.js', /^2 mian: .*Did you mean "main"/],
  ['hooks: { pre-start: x }', /^2 hooks: .*"scripts"/],
  ['constructor: x', /^2 constructor: .*unknown/],
  ['title: A\ntitle: B', /^3 title: .*line 2/],
  ['did: z8ia1mAXo8ZE7ytGF36L5uBf9kD2kenhqFGp9', /^2 did: .*does not belong/],
  ['did: nonsense', /^2 did: .*not a DID/],
  ['group: app', /^2 group: .*dapp, static/],
  ['timeout: { start: soon }', /^2 timeout.start: .*a number/],
  ['interfaces:\n- type: web\n- type: web', /^4 interfaces\[1\]: Only the first/],
  ['interfaces:\n- services: [{ name: cache }]', /^3 interfaces\[0\].services\[0\].name: .*unknown/],
  ['environments:\n- name: BLOCKLET_PORT', /^3 environments\[0\].name: .*host/],
  ['environments:\n- { name: A, validation: email }', /^3 environments\[0\].validation: .*not checked/],
  ['events:\n- type: blocklet.started', /^3 events\[0\].type: .*events\[0\] is ignored/],
  ['events:\n- type: post.added', /^3 events\[0\].description: post.added has no description/],
  [
    'events:\n- { type: ready, description: One }\n- { type: ready, description: Two }',
    /^4 events\[1\].type: ready is declared above/,
  ],
])('%j is a warning', (yaml, expected) => {
  expect(read(`name: a\n${yaml}`).warnings.map(summary)).toEqual([expect.stringMatching(expected)]);
});

test.for([
  ['```yaml\nname: a\n```', /^1 .*code fence/],
  ['name: a\ntitle:\u00a0A\nmain: x', /^2 .*no-break space/],
])('the remains of a copy from a web page are named: %j', ([yaml, expected]) => {
  expect(errorsOf(yaml)).toEqual([expect.stringMatching(expected)]);
});

test('a menu item with a faulty role goes as a whole', () => {
  const { manifest } = read('name: a\nnavigation: [{ title: A, role: { admin: true } }, { title: B }]');
  expect(manifest.navigation).toEqual([{ title: 'B' }]);
});

test.each([
  ['', /^1 : The file is empty/],
  ['- a', /^1 : The file has no fields/],
  ['title: A', /^1 name: .*neither/],
  ['name: ../a', /^1 name: /],
  ['name: a\nversion: latest', /^2 version: /],
  ['name: a\ngroup: dapp', /^2 main: .*missing/],
  ['name: a\nscripts:\n\tdev: x', /^3 .*Indent with spaces/],
  ['name: a\ntitle: A: B', /^2 .*quotes/],
  ['name: a\ntitle: *A', /^2 .*no anchor/],
  ['name: a\n---\nname: b', /^2 .*second YAML document/],
  ['name: a\nchildren:\n- name: b', /^3 components\[0\].source: .*missing/],
  ['name: a\ncomponents:\n- source: ./b', /^3 components\[0\].source: .*path: /],
  ['name: a\ncomponents:\n- source: { path: b, package: b }', /^3 .*several places/],
  ['name: a\ncomponents:\n- source: { path: b }\n  mountPoint: /a/../b', /^4 components\[0\].mountPoint: /],
  ['name: a\ncomponents:\n- source: { path: b }\n  mountPoint: /%2eBlocklet/x', /^4 .*belong to the host/],
  ['name: a\nengine:\n  interpreter: python', /^3 engine.interpreter: .*node, bun/],
  ['name: a\nenvironments:\n- name: A-B', /^3 environments\[0\].name: /],
  ['name: a\nresource: { bundles: [{ did: b, type: .. }] }', /^2 resource.bundles\[0\].type: /],
])('%j is an error', (yaml, expected) => {
  expect(errorsOf(yaml)).toEqual([expect.stringMatching(expected)]);
});

describe('limits', () => {
  const nested = (levels) => `name: a\nx-a: ${'['.repeat(levels - 1)}1${']'.repeat(levels - 1)}`;
  const bomb = [...Array(20).keys()].map((n) => `x-${n + 1}: &a${n + 1} [*a${n}, *a${n}, *a${n}]`).join('\n');

  test.each([
    ['size', `name: a\n#${'x'.repeat(1024 * 1024)}`, 'MAX_BYTES'],
    ['depth', nested(33), 'MAX_DEPTH'],
    ['extreme depth', nested(400_000), 'MAX_DEPTH'],
    ['an alias inside its anchor', 'x-a: &a [*a]', 'MAX_DEPTH'],
    ['an alias bomb', `x-0: &a0 x\n${bomb}`, 'MAX_ALIASES'],
    ['large aliases', `x-a: &a ${'x'.repeat(600_000)}\nx-b: [*a, *a]`, 'MAX_BYTES'],
  ])('%s', (_, yaml, name) => {
    expect(errorsOf(yaml)).toEqual([expect.stringContaining(`BLOCKYARD_MANIFEST_${name}`)]);
  });

  test('32 levels pass, and a variable raises the limit', () => {
    expect(errorsOf(nested(32))).toEqual([]);
    vi.stubEnv('BLOCKYARD_MANIFEST_MAX_DEPTH', '40');
    expect(errorsOf(nested(40))).toEqual([]);
  });
});

test('any value in any field gives a manifest or a ManifestError', () => {
  const dir = tempFolder();
  const inner = ['name', 'title', 'source', 'path', 'items', 'type', 'link', 'role', 'start', 'bundles', '__proto__'];
  const value = fc.anything({ key: fc.constantFrom(...inner), maxDepth: 3 });
  fc.assert(
    fc.property(fc.constantFrom(...Object.keys(manifestSchema.shape)), value, (field, content) => {
      writeFiles(dir, { 'blocklet.yml': JSON.stringify({ name: 'a', [field]: content }) });
      try {
        return readManifest(dir).manifest.did.startsWith('z');
      } catch (error) {
        if (error instanceof ManifestError) return error.problems.every(({ line, cure }) => line === 1 && cure);
        throw error;
      }
    }),
    { numRuns: 500 },
  );
});
