import type { z } from 'zod';
import { type Findings, fieldName, type Origin } from './problem.ts';
import { type ManifestFields, manifestSchema } from './schema.ts';

type Issue = z.core.$ZodIssue;

/** A mistake in one of these keeps the component from running. Elsewhere the value is left out, with a warning. */
const ESSENTIAL = new Set<unknown>([
  'name',
  'did',
  'version',
  'main',
  'engine',
  'interfaces',
  'components',
  'environments',
  'scripts',
  'resource',
]);

const KINDS: Record<string, string> = {
  string: 'text',
  number: 'a number',
  boolean: 'true or false',
  array: 'a list',
  object: 'a map of fields',
  record: 'a map of fields',
};

const SOURCE_CURE = 'Write, for example, "source: { path: ./web }" or "source: { package: my-component }".';
const DROPPED = Symbol('dropped');

/** Checks the type of every field and fills in defaults. Throws if an essential one is wrong. */
export function checkShape(data: unknown, origin: Origin, findings: Findings): ManifestFields {
  const result = manifestSchema.safeParse(data, { reportInput: true });
  if (result.success) return result.data;
  for (const issue of result.error.issues.flatMap(narrow)) {
    const [message, cure] = explain(issue);
    if (ESSENTIAL.has(issue.path[0])) {
      findings.error(origin, fieldName(issue.path), message, cure);
    } else {
      const path = pathToDrop(issue);
      findings.warn(origin, fieldName(issue.path), `${message} So ${fieldName(path)} is ignored.`, cure);
      markDropped(data, path);
    }
  }
  findings.throwErrors();
  return manifestSchema.parse(withoutDropped(data));
}

/** A list's item goes as a whole: a menu item without its faulty `role`, or one of them, could show to everyone. */
function pathToDrop(issue: Issue): PropertyKey[] {
  const isText = issue.code === 'invalid_type' && issue.expected === 'string';
  const itemAt = (isText ? issue.path.slice(0, -1) : issue.path).findLastIndex((key) => typeof key === 'number');
  return itemAt < 0 ? issue.path : issue.path.slice(0, itemAt + 1);
}

/** Of a choice of shapes, reports on the one that the author was writing. */
function narrow(issue: Issue): Issue[] {
  if (issue.code !== 'invalid_union') return [issue];
  const isOtherKind = ([first]: Issue[]): boolean => first?.code === 'invalid_type' && first.path.length === 0;
  const meant = issue.errors.find((issues) => !isOtherKind(issues)) ?? issue.errors[0] ?? [];
  return meant.flatMap((inner) => narrow({ ...inner, path: [...issue.path, ...inner.path] }));
}

function explain(issue: Issue): [message: string, cure: string] {
  const found = describe(issue.input);
  const key = String(issue.path.at(-1));
  if (issue.code === 'invalid_type') {
    const kind = KINDS[issue.expected] ?? issue.expected;
    const cure = key === 'source' ? SOURCE_CURE : undefined;
    if (issue.input === undefined) return ['This field is missing.', cure ?? `Add "${key}:" with ${kind}.`];
    const hint = issue.expected === 'string' ? ', in quotes if it has brackets, braces or ": "' : '';
    return [`This is ${found}.`, cure ?? `Write ${kind}${hint}.`];
  }
  if (issue.code === 'invalid_value') return [`This cannot be ${found}.`, `Use one of ${issue.values.join(', ')}.`];
  return issue.input === '' ? ['This is empty.', 'Give it a value.'] : [`This cannot be ${found}.`, issue.message];
}

function describe(value: unknown): string {
  if (Array.isArray(value)) return 'a list';
  return typeof value === 'object' ? 'a map of fields' : JSON.stringify(String(value).slice(0, 60));
}

function markDropped(data: unknown, [key, ...rest]: PropertyKey[]): void {
  if (typeof data !== 'object' || data === null || key === undefined) return;
  if (rest.length === 0) Reflect.set(data, key, DROPPED);
  else markDropped(Reflect.get(data, key), rest);
}

function withoutDropped(data: unknown): unknown {
  if (Array.isArray(data)) return data.filter((item) => item !== DROPPED).map(withoutDropped);
  if (typeof data !== 'object' || data === null) return data;
  const kept = Object.entries(data).filter(([, value]) => value !== DROPPED);
  return Object.fromEntries(kept.map(([key, value]) => [key, withoutDropped(value)]));
}
