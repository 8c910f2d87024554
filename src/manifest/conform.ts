// Reads a YAML tree the way the schema expects it: current field names, text as it is spelled, no empty values.
// What cannot be made to fit is passed on unchanged, for the schema to refuse.
import { z } from 'zod';
import { type Findings, fieldName } from './problem.ts';
import { RETIRED_FIELDS } from './schema.ts';
import { formerNames } from './schema-parts.ts';
import { closest } from './suggest.ts';
import type { Tree } from './yaml-tree.ts';

type Schema = z.core.$ZodType;
type Path = (string | number)[];

export interface Reading {
  file: string;
  /** Filled in along the way. */
  lines: Map<string, number>;
  findings: Findings;
}

export function conform(tree: Tree, wrapped: Schema | undefined, reading: Reading, path: Path = []): unknown {
  const schema = wrapped && shapeFor(tree, wrapped);
  reading.lines.set(fieldName(path), tree.line);
  if (schema instanceof z.ZodArray || tree.kind === 'list') {
    const element = schema instanceof z.ZodArray ? schema.element : undefined;
    const items = tree.kind === 'list' ? tree.items.filter(hasValue) : [tree];
    return items.map((item, index) => conform(item, element, reading, [...path, index]));
  }
  if (tree.kind === 'scalar') return scalar(tree.value, tree.text, schema);
  const entries = schema instanceof z.ZodObject ? knownEntries(tree.entries, schema, reading, path) : tree.entries;
  const inner = (key: string): Schema | undefined =>
    schema instanceof z.ZodObject ? fieldOf(schema, key) : schema instanceof z.ZodRecord ? schema.valueType : undefined;
  return Object.fromEntries(
    [...entries]
      .filter(([, value]) => hasValue(value))
      .map(([key, value]) => [key, conform(value, inner(key), reading, [...path, key])]),
  );
}

function hasValue(tree: Tree): boolean {
  return tree.kind !== 'scalar' || tree.value !== null;
}

function fieldOf(schema: z.ZodObject, key: string): Schema | undefined {
  return Object.hasOwn(schema.shape, key) ? schema.shape[key] : undefined;
}

/** The schema inside any defaults and, of several choices, the one for this kind of value. */
function shapeFor(tree: Tree, schema: Schema): Schema | undefined {
  if (schema instanceof z.ZodOptional || schema instanceof z.ZodDefault || schema instanceof z.ZodPrefault) {
    return shapeFor(tree, schema.unwrap());
  }
  if (!(schema instanceof z.ZodUnion)) return schema;
  const isNumber = tree.kind === 'scalar' && typeof tree.value === 'number';
  const types = { map: ['object', 'record'], list: ['array'], scalar: isNumber ? ['number', 'string'] : ['string'] };
  return schema.options.find((option) => types[tree.kind].includes(option._zod.def.type));
}

function scalar(value: unknown, text: string, schema: Schema | undefined): unknown {
  if (schema instanceof z.ZodString) return text;
  if (schema instanceof z.ZodEnum) return text.trim().toLowerCase();
  if (schema instanceof z.ZodBoolean && /^(true|yes|on)$/i.test(text)) return true;
  if (schema instanceof z.ZodBoolean && /^(false|no|off)$/i.test(text)) return false;
  if (schema instanceof z.ZodNumber && /^\d+(\.\d+)?$/.test(text)) return Number(text);
  return value;
}

function knownEntries(
  entries: Map<string, Tree>,
  schema: z.ZodObject,
  reading: Reading,
  path: Path,
): Map<string, Tree> {
  if (schema.def.catchall) return entries;
  const fields = Object.keys(schema.shape);
  const names = new Map([
    ...fields.map((name) => [fold(name), name] as const),
    ...Object.entries(formerNames.get(schema) ?? {}),
  ]);
  const known = new Map<string, Tree>();
  for (const [key, value] of entries) {
    const warn = (message: string, cure: string): void => {
      const field = fieldName([...path, key]);
      reading.findings.warnings.push({ file: reading.file, line: value.line, field, message, cure });
    };
    const name = names.get(fold(key));
    if (!name) {
      if (path.length === 0 && isIgnored(key)) continue;
      const meant = key === 'hooks' && path.length === 0 ? 'scripts' : closest(key, fields);
      warn('This field is unknown, and is ignored.', meant ? `Did you mean "${meant}"?` : 'Remove it.');
    } else if (name !== key && (isFilled(known.get(name)) || isFilled(entries.get(name)))) {
      if (isFilled(value)) warn(`This is another spelling of "${name}", and is ignored.`, `Move it into "${name}".`);
    } else if (!known.has(name) || isFilled(value)) {
      known.set(name, value);
    }
  }
  return known;
}

function isFilled(tree: Tree | undefined): boolean {
  return tree !== undefined && hasValue(tree) && (tree.kind !== 'list' || tree.items.length > 0);
}

/** `x-` fields are a place for YAML anchors and other tools' data. */
function isIgnored(key: string): boolean {
  return key.startsWith('x-') || key === '$schema' || RETIRED_FIELDS.some((name) => fold(name) === fold(key));
}

/** Makes `pre-start`, `pre_start` and `preStart` one name. */
function fold(name: string): string {
  return name.replace(/[-_]/g, '').toLowerCase();
}
