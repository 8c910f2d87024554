// The headers that a component receives. Lists alternate names and values, which keeps order, case and repeats.
import { randomUUID } from 'node:crypto';
import type { IncomingMessage } from 'node:http';
import { believedHeaders, clientAddress, firstOf } from './client-address.ts';
import { HOP_BY_HOP, withoutNamed } from './hop-by-hop.ts';
import { addLoginHeaders, CREDENTIAL_HEADERS } from './login-headers.ts';
import type { Visit } from './visit.ts';

const NEVER_COPIED = new Set([...HOP_BY_HOP, ...CREDENTIAL_HEADERS, 'host', 'expect', 'content-length']);

// Underscores count as dashes, because servers in the CGI tradition cannot tell the two apart.
const pattern = (names: string[]): RegExp => new RegExp(`^(?:${names.join('|').replaceAll('-', '[-_]')})$`);
const SET_BY_GATEWAY = [
  'x-user-.*',
  'x-connected-did',
  'x-(?:group-)?path-prefix',
  'x-page-group',
  'x-blocklet-(?:did|component-id)',
  'x-forwarded-(?:for|proto|host|port)',
  'x-real-ip',
  'x-request-id',
];
const DROPPED_FROM_PROXY = pattern(SET_BY_GATEWAY);
const DROPPED_FROM_ANYONE_ELSE = pattern([...SET_BY_GATEWAY, 'forwarded', 'x-forwarded-.*']);

export function requestHeaders(
  req: IncomingMessage,
  host: string,
  mountHeaders: string[],
  visit: Visit,
  trustProxy: boolean,
): string[] {
  // The client's headers are settled first, so that its `Connection` header cannot remove any of ours.
  const headers = withoutNamed(copiedHeaders(req.rawHeaders, trustProxy), req.headers.connection);
  const length = req.headers['content-length'];
  if (length !== undefined) headers.push('content-length', length);
  if (host) headers.push('host', host);
  headers.push(...mountHeaders);
  addForwardingHeaders(headers, req, host, trustProxy);
  addLoginHeaders(headers, visit);
  return headers;
}

function copiedHeaders(raw: string[], trustProxy: boolean): string[] {
  const dropped = trustProxy ? DROPPED_FROM_PROXY : DROPPED_FROM_ANYONE_ELSE;
  const headers: string[] = [];
  for (let index = 0; index < raw.length; index += 2) {
    const name = raw[index] as string;
    const lowerName = name.toLowerCase();
    if (!NEVER_COPIED.has(lowerName) && !dropped.test(lowerName)) headers.push(name, raw[index + 1] as string);
  }
  return headers;
}

function addForwardingHeaders(headers: string[], req: IncomingMessage, host: string, trustProxy: boolean): void {
  const given = believedHeaders(req, trustProxy);
  const { peer, client, proto, publicHost } = clientAddress(req, host, trustProxy);
  const chain = given['x-forwarded-for'];
  const port = firstOf(given['x-forwarded-port']) || portOf(publicHost) || (proto === 'https' ? '443' : '80');

  headers.push('x-forwarded-for', chain ? `${chain}, ${peer}` : peer, 'x-real-ip', client);
  headers.push('x-forwarded-proto', proto, 'x-forwarded-host', publicHost, 'x-forwarded-port', port);
  headers.push('x-request-id', given['x-request-id'] || randomUUID());
}

function portOf(host: string): string {
  const colon = host.lastIndexOf(':');
  return colon < 0 || host.endsWith(']') ? '' : host.slice(colon + 1);
}
