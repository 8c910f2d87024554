// The kinds of field that the routes share. Each message goes on from the field's name.
import type { IncomingMessage } from 'node:http';
import { z } from 'zod';
import { isDeeperThan } from '../../http/read-json.ts';
import { LIMITS } from '../limits.ts';
import { invalid } from '../refusal.ts';

const MAX_KEY_LENGTH = 255;
const { metadataBytes, metadataDepth } = LIMITS;
/** In the year 5138. Every time since 1973 is larger in milliseconds. */
const MAX_SECONDS = 1e11;

export const text = (maxLength: number) => z.string().max(maxLength);

export const label = (maxLength: number) => text(maxLength).regex(/\S/, 'must not be empty');

/** An id, a DID, an event name or an identifier. */
export const key = label(MAX_KEY_LENGTH);

export const description = text(2000).nullish();

/** A filter that a form left blank is no filter. */
export const unlessBlank = <Schema extends z.ZodType>(schema: Schema) =>
  z.preprocess((value) => (value === '' ? undefined : value), schema.optional());

export const searchText = unlessBlank(text(MAX_KEY_LENGTH));

/** A query has only text. */
const numeric = <Schema extends z.ZodType>(schema: Schema) =>
  z.preprocess((value) => (typeof value === 'string' && /^-?\d+(\.\d+)?$/.test(value) ? Number(value) : value), schema);

export const wholeNumber = (min: number, max: number, tooLarge?: string) =>
  numeric(z.number().min(min).max(max, tooLarge).int());

export const seconds = numeric(
  z
    .number()
    .min(0)
    .max(MAX_SECONDS, 'is in milliseconds. Give Unix seconds: Math.floor(Date.now() / 1000)')
    .transform(Math.floor),
);

/** Callers write 0 for "now" and for "never". */
export const secondsOrNone = seconds.nullish().transform((time) => time || null);

export const flag = z.preprocess((value) => (value === 'true' ? true : value === 'false' ? false : value), z.boolean());

/** A list, or text with commas. */
export const listOf = <Schema extends z.ZodType>(item: Schema) =>
  unlessBlank(
    z.preprocess(
      (value) => (typeof value === 'string' ? value.split(',').map((one) => one.trim()) : value),
      z.array(item).min(1).max(20),
    ),
  );

/** Gives the text to store. */
const json = (isRightKind: (value: unknown) => boolean, kind: string) =>
  z
    .custom<object>(isRightKind, `must be ${kind}`)
    .refine(
      (value) => !isDeeperThan(value, metadataDepth.value),
      `is nested more than ${metadataDepth.value} levels deep. Flatten it, or raise ${metadataDepth.variable}`,
    )
    .transform((value) => JSON.stringify(value))
    .refine(
      (stored) => Buffer.byteLength(stored) <= metadataBytes.value,
      `is over ${metadataBytes.value} bytes. Send less, or raise ${metadataBytes.variable}`,
    )
    .nullish();

export const jsonObject = json((value) => typeof value === 'object' && !Array.isArray(value), 'an object');

export const jsonObjectOrList = json((value) => typeof value === 'object', 'an object or a list');

export function checkRange(start: number | undefined, end: number | undefined, endField = 'end'): void {
  if (start !== undefined && end !== undefined && end < start) throw invalid(endField, 'lies before the start.');
}

/** The same for every attempt at one call, which tells a client's retry from a repeat. */
export function requestKeyOf({ headers }: IncomingMessage): string | null {
  const value = headers['idempotency-key'] as string | undefined;
  if (value && value.length > MAX_KEY_LENGTH) {
    throw invalid('Idempotency-Key', `must be at most ${MAX_KEY_LENGTH} characters long.`);
  }
  return value || null;
}
