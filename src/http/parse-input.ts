import type { z } from 'zod';
import { HttpError } from './http-error.ts';

/** The input as the schema reads it, or a 400 that names the first faulty field. */
export function parseInput<Schema extends z.ZodType>(schema: Schema, input: unknown): z.output<Schema> {
  const result = schema.safeParse(input);
  if (result.success) return result.data;
  const { path, message } = result.error.issues[0] as z.core.$ZodIssue;
  const field = path.join('.');
  // Our own messages are sentences. Those of zod do not say what they are about.
  throw new HttpError(400, message.endsWith('.') ? message : `${field}: ${message}.`, 'invalid_input', { field });
}
