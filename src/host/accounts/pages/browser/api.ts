import { SERVICE_PATH } from '../../../../protocol/service.ts';
import { readCookie } from '../../../../ui/state/cookies.ts';
import type { AccountApi, ApiError } from '../../api-types.ts';
import { Failure } from './failure.ts';

const CSRF_NAME = 'x-csrf-token';
const TIMEOUT_MS = 30_000;

/** @throws {Failure} */
export async function api<Name extends keyof AccountApi>(
  name: Name,
  body: AccountApi[Name]['request'],
  params: Record<string, string> = {},
): Promise<AccountApi[Name]['reply']> {
  const [method, pattern = ''] = name.split(' ');
  const path = pattern.replace(/:(\w+)/g, (_, param: string) => encodeURIComponent(params[param] ?? ''));
  const response = await fetch(SERVICE_PATH + path, {
    method,
    headers: { 'content-type': 'application/json', [CSRF_NAME]: readCookie(CSRF_NAME) ?? '' },
    body: body && JSON.stringify(body),
    signal: AbortSignal.timeout(TIMEOUT_MS),
  }).catch(() => {
    throw new Failure('offline');
  });

  // What is not JSON comes from a proxy in front of the host.
  const reply = await response.json().catch(() => {
    throw new Failure('offline');
  });
  if (response.ok) return reply;
  const { code, field } = reply as ApiError;
  throw new Failure(code, { field, retryAfter: Number(response.headers.get('retry-after')) || undefined });
}
