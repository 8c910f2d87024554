// The three ways in which a method takes its arguments.
import { type BillingRequest, type RequestOptions, send } from './send.ts';

/** `input` may be left out if all its fields may. */
type Arguments<Input, Rest extends unknown[]> = object extends Input
  ? [input?: Input, ...rest: Rest]
  : [input: Input, ...rest: Rest];

export interface ModeQuery {
  /** The client's mode by default. */
  livemode?: boolean;
}

export type CreateMethod<Body, Result> = (body: Body, query?: ModeQuery, options?: RequestOptions) => Promise<Result>;

export type QueryMethod<Query, Result> = (
  ...args: Arguments<Query & ModeQuery, [body?: undefined, options?: RequestOptions]>
) => Promise<Result>;

export type IdMethod<Body, Result> = (id: string, body?: Body, options?: RequestOptions) => Promise<Result>;

const queryPaths = new Set<string>();

export function creating<Body, Result>(path: string): CreateMethod<Body, Result> {
  return (body, query, options) => send({ method: 'POST', path, query, body, wait: options?.wait });
}

export function querying<Query, Result>(path: string): QueryMethod<Query, Result> {
  queryPaths.add(path);
  return async (query?: unknown, _body?: undefined, options?: RequestOptions) => {
    // Ignoring it would answer with the data of every customer.
    if (query !== undefined && typeof query !== 'object') {
      throw new TypeError(`The filters of ${path} must be an object, such as { customer_id }, not a ${typeof query}.`);
    }
    return send({ method: 'GET', path, query: query ?? undefined, wait: options?.wait });
  };
}

/** @param pattern A path with `{id}` in it. */
export function byId<Result, Body = undefined>(
  method: BillingRequest['method'],
  pattern: string,
): IdMethod<Body, Result> {
  return async (id, body, options) => {
    const path = pattern.replace('{id}', encodeURIComponent(id));
    // No escape keeps these from leading to another route, where an id such as "search" would list every customer.
    if (typeof id !== 'string' || /^\.{0,2}$/.test(id) || queryPaths.has(path)) {
      throw new TypeError(`${method} ${pattern} needs an id as its first argument, not ${JSON.stringify(id)}.`);
    }
    return send({ method, path, body, wait: options?.wait });
  };
}
