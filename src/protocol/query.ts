// Queries and forms in the bracket syntax of qs, which is the form in which they are signed.
import { createRequire } from 'node:module';
import type Qs from 'qs';

const MAX_PARAMETERS = 1000;

// qs reads `[a]` as `a` and `a[b]c` as `a[b]`, while other parsers see other names.
const RESPELLED_NAME = /^\[|\][^[\]]/;

let loaded: typeof Qs | undefined;

/** qs is some forty files, and many components never see a query. */
function qs(): typeof Qs {
  loaded ??= createRequire(import.meta.url)('qs') as typeof Qs;
  return loaded;
}

export function formatQuery(params: object): string {
  if (params instanceof URLSearchParams) return params.toString();
  return qs().stringify(params instanceof Map ? Object.fromEntries(params) : params);
}

/** The parsed query, or undefined if parsing would drop a part that a handler could still read from the URL. */
export function parseWholeQuery(query: string): object | undefined {
  if (query === '') return {};
  const names = [...new URLSearchParams(`&${query}`).keys()];
  if (names.some((name) => RESPELLED_NAME.test(name))) return undefined;
  const parsed = qs().parse(query, { parameterLimit: MAX_PARAMETERS });
  return countValues(parsed) === names.length ? parsed : undefined;
}

/** A form as `express.urlencoded({ extended: true })` reads it. */
export function parseForm(form: string): object {
  const count = form.split('&').length;
  return qs().parse(form, {
    allowPrototypes: true,
    arrayLimit: Math.max(100, count),
    depth: 32,
    parameterLimit: count,
  });
}

function countValues(value: unknown): number {
  if (typeof value !== 'object' || value === null) return 1;
  return Object.values(value).reduce((sum: number, item) => sum + countValues(item), 0);
}
