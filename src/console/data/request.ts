import type { ConsoleError } from '../../host/console/api-types.ts';
import { csrfFetch } from '../../ui/index.ts';
import { Failure } from './failure.ts';

/** Only for reading. A start may rightly take minutes. */
const READ_TIMEOUT_MS = 15_000;

interface RequestOptions {
  /** For each `:name` in the path. */
  params: Record<string, string>;
  /** The query of a GET, and otherwise the body. */
  input: object | undefined;
  /** Sent with every method. */
  query?: object;
}

/**
 * @param name Such as `GET /users/:did`, below `base`.
 * @throws {Failure}
 */
export async function request(base: string, name: string, { params, input, query }: RequestOptions): Promise<unknown> {
  const [method, pattern = ''] = name.split(' ');
  const url = base + pattern.replace(/:(\w+)/g, (_, param: string) => encodeURIComponent(params[param] ?? ''));
  const headers = { accept: 'application/json', 'content-type': 'application/json' };
  const sent =
    method === 'GET'
      ? csrfFetch(withQuery(url, { ...input, ...query }), { headers, signal: AbortSignal.timeout(READ_TIMEOUT_MS) })
      : csrfFetch(withQuery(url, query), { method, headers, body: JSON.stringify(input ?? {}) });
  const response = await sent.catch(() => undefined);
  // What is not JSON comes from a proxy in front of the host.
  const reply: unknown = await response?.json().catch(() => undefined);
  if (!response || reply === undefined) throw new Failure('offline');
  if (response.ok) return reply;
  const { code, error } = reply as ConsoleError;
  throw new Failure(code, error, response.status);
}

/** Leaves out what is empty. */
export function withQuery(url: string, query: object = {}): string {
  const given = Object.entries(query).filter(([, value]) => value !== undefined && value !== '');
  return `${url}${given.length > 0 ? '?' : ''}${new URLSearchParams(given)}`;
}
