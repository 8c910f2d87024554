import { CONSOLE_API_PATH, type ConsoleApi } from '../../host/console/api-types.ts';
import { SERVICE_PATH } from '../../protocol/service.ts';
import { createStore } from '../../ui/state/store.ts';
import { Failure } from './failure.ts';
import { request, withQuery } from './request.ts';

const API_URL = SERVICE_PATH + CONSOLE_API_PATH;
const CONNECTION_FAILURES = ['offline', 'unauthenticated', 'forbidden'] as const;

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
  try {
    const reply = await request(API_URL, name, { params, input });
    connection.set(undefined);
    return reply as ConsoleApi[Name]['reply'];
  } catch (error) {
    connection.set(isConnectionFailure(error) ? error.code : undefined);
    throw error;
  }
}

export function apiUrl(path: string, query?: object): string {
  return withQuery(API_URL + path, query);
}

export function isConnectionFailure(error: unknown): error is Failure & { code: ConnectionFailure } {
  return error instanceof Failure && CONNECTION_FAILURES.some((code) => code === error.code);
}
