import { CONSOLE_API_PATH, type ConsoleApi, type ConsoleError } from '../../host/console/api-types.ts';
import { SERVICE_PATH } from '../../protocol/service.ts';
import { csrfFetch } from '../../ui/index.ts';
import { createStore } from '../../ui/state/store.ts';
import { Failure } from './failure.ts';

const CONNECTION_FAILURES = ['offline', 'unauthenticated', 'forbidden'] as const;
/** Only for reading. A start may rightly take minutes. */
const READ_TIMEOUT_MS = 15_000;

export type ConnectionFailure = (typeof CONNECTION_FAILURES)[number];

/** What the last request showed to be wrong with the host or the login. */
export const connection = createStore<ConnectionFailure | undefined>(undefined);

interface CallOptions<Name extends keyof ConsoleApi> {
  /** For each `:name` in the path. */
  params?: Record<string, string>;
  input?: ConsoleApi[Name]['request'];
}

/** @throws {Failure} */
export async function api<Name extends keyof ConsoleApi>(
  name: Name,
  { params = {}, input }: CallOptions<Name> = {},
): Promise<ConsoleApi[Name]['reply']> {
  const [method, pattern = ''] = name.split(' ');
  const path = pattern.replace(/:(\w+)/g, (_, param: string) => encodeURIComponent(params[param] ?? ''));
  const headers = { accept: 'application/json', 'content-type': 'application/json' };
  const request =
    method === 'GET'
      ? csrfFetch(apiUrl(path, input), { headers, signal: AbortSignal.timeout(READ_TIMEOUT_MS) })
      : csrfFetch(apiUrl(path), { method, headers, body: JSON.stringify(input ?? {}) });
  try {
    const reply = await replyTo(request);
    connection.set(undefined);
    return reply as ConsoleApi[Name]['reply'];
  } catch (error) {
    connection.set(isConnectionFailure(error) ? error.code : undefined);
    throw error;
  }
}

/** Leaves out what is empty in the query. */
export function apiUrl(path: string, query: object = {}): string {
  const given = Object.entries(query).filter(([, value]) => value !== undefined && value !== '');
  return `${SERVICE_PATH}${CONSOLE_API_PATH}${path}${given.length > 0 ? '?' : ''}${new URLSearchParams(given)}`;
}

export function isConnectionFailure(error: unknown): error is Failure & { code: ConnectionFailure } {
  return error instanceof Failure && CONNECTION_FAILURES.some((code) => code === error.code);
}

async function replyTo(request: Promise<Response>): Promise<unknown> {
  const response = await request.catch(() => undefined);
  // What is not JSON comes from a proxy in front of the host.
  const reply: unknown = await response?.json().catch(() => undefined);
  if (!response || reply === undefined) throw new Failure('offline');
  if (response.ok) return reply;
  const { code, error } = reply as ConsoleError;
  throw new Failure(code, error);
}
