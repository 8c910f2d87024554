/** Headers that describe one connection and end with it (RFC 9110, section 7.6.1). Trailers are not relayed. */
export const HOP_BY_HOP: ReadonlySet<string> = new Set([
  'connection',
  'keep-alive',
  'proxy-authenticate',
  'proxy-authorization',
  'proxy-connection',
  'te',
  'trailer',
  'transfer-encoding',
  'upgrade',
]);

/** Removes from a list of names and values those that a `Connection` header names. */
export function withoutNamed(headers: string[], connection: string | undefined): string[] {
  if (!connection || connection === 'keep-alive' || connection === 'close') return headers;
  const named = new Set(connection.split(',').map((name) => name.trim().toLowerCase()));
  return headers.filter((_, index) => !named.has((headers[index - (index % 2)] as string).toLowerCase()));
}
