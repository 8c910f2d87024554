import { readCookie } from './cookies.ts';

const CSRF_NAME = 'x-csrf-token';

/** `fetch`, with the CSRF header on requests to the page's own origin. The token never goes to another. */
export function csrfFetch(input: RequestInfo | URL, init: RequestInit = {}): Promise<Response> {
  if (typeof document === 'undefined') return fetch(input, init);
  const request = input instanceof Request ? input : undefined;
  const token = readCookie(CSRF_NAME);
  const { origin } = new URL(request?.url ?? String(input), document.baseURI);
  if (!token || origin !== location.origin) return fetch(input, init);
  const headers = new Headers(init.headers ?? request?.headers);
  if (!headers.has(CSRF_NAME)) headers.set(CSRF_NAME, token);
  return fetch(input, { ...init, headers });
}
