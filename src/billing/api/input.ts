// Checks what a caller sent. Every refusal starts with the name of the field at fault.
import type { z } from 'zod';
import { invalid } from '../refusal.ts';

/** PostgreSQL stores no NUL, and UTF-8 has no form for half a surrogate pair. */
const UNSTORABLE = /[\0\p{Cs}]/u;

const TYPE_NAMES: Record<string, string> = {
  string: 'text',
  number: 'a number',
  int: 'a whole number',
  boolean: 'true or false',
  object: 'an object',
  array: 'a list',
};

export function readInput<Schema extends z.ZodType>(schema: Schema, input: unknown): z.output<Schema> {
  checkStorable(input);
  const result = schema.safeParse(input);
  if (result.success) return result.data;
  // Parsed again, so that good input does not pay for the wording.
  const { error = result.error } = schema.safeParse(input, { error: faultOf });
  const { path, message } = error.issues[0] as z.core.$ZodIssue;
  throw invalid(path.join('.') || 'The input', `${message}.`);
}

export function checkStorable(input: unknown): void {
  const path = findUnstorable(input);
  if (path) throw invalid(path.join('.') || 'The input', 'holds a NUL character or half a surrogate pair. Remove it.');
}

function findUnstorable(value: unknown): string[] | undefined {
  if (typeof value === 'string') return UNSTORABLE.test(value) ? [] : undefined;
  if (typeof value !== 'object' || value === null) return undefined;
  for (const key in value) {
    if (UNSTORABLE.test(key)) return [];
    const below = findUnstorable((value as Record<string, unknown>)[key]);
    if (below) return [key, ...below];
  }
  return undefined;
}

function faultOf(issue: z.core.$ZodRawIssue): string {
  if (issue.input === undefined) return 'is required';
  switch (issue.code) {
    case 'invalid_type':
      return `must be ${TYPE_NAMES[issue.expected] ?? issue.expected}`;
    case 'invalid_value':
      return `must be one of: ${issue.values.join(', ')}`;
    case 'too_small':
      return issue.origin === 'string' || issue.origin === 'array'
        ? 'must not be empty'
        : `must be at least ${issue.minimum}`;
    case 'too_big':
      return `must be at most ${issue.maximum}${issue.origin === 'string' ? ' characters long' : ''}`;
    default:
      return 'is not valid';
  }
}
