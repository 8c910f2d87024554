import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Ajv } from 'ajv';
import { expect, test } from 'vitest';
import { parse } from 'yaml';
import { needSamples } from '../../test/support/needs.ts';
import { manifestJsonSchema } from './json-schema.ts';

const shipped = JSON.parse(readFileSync(new URL('../../blocklet.schema.json', import.meta.url), 'utf8'));
const validate = new Ajv({ allowUnionTypes: true }).compile(shipped);

function errorsOf(yaml) {
  validate(parse(yaml));
  return validate.errors ?? [];
}

test('the shipped schema is current; if not, run `npm run schema`', () => {
  expect(shipped).toEqual(manifestJsonSchema());
});

test('it accepts the sample manifests', (context) => {
  const dir = needSamples(context, 'manifests');
  const names = readdirSync(dir).filter((name) => name.endsWith('.yml'));
  expect(names).toHaveLength(23);
  for (const name of names) expect(errorsOf(readFileSync(join(dir, name), 'utf8')), name).toEqual([]);
});

test.each([
  'children: [{ source: { path: a } }]',
  'scripts: { pre-start: x }',
  'environments: [{ name: A, default: 8080 }]',
  'navigation: [{ title: A, child: a, section: header }]',
])('it accepts %s', (yaml) => {
  expect(errorsOf(yaml)).toEqual([]);
});

test.each(['mian: a.js', 'group: app', 'components: [{ name: a }]', 'components: [{ source: { folder: a } }]'])(
  'it marks %s',
  (yaml) => {
    expect(errorsOf(yaml)).not.toEqual([]);
  },
);
