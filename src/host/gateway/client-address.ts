// Where a request came from, and which address of the app it used.
import type { IncomingMessage } from 'node:http';
import { LOOPBACK } from '../../protocol/service.ts';

export interface ClientAddress {
  /** The other end of the connection. */
  peer: string;
  /** The client, which is the peer unless a trusted proxy says otherwise. */
  client: string;
  proto: string;
  /** The name and port that the client used. */
  publicHost: string;
}

const NOTHING_BELIEVED = {};

/** Node joins the repeats of forwarding headers, so each is one string. */
export function believedHeaders(req: IncomingMessage, trustProxy: boolean): Record<string, string | undefined> {
  return (trustProxy ? req.headers : NOTHING_BELIEVED) as Record<string, string | undefined>;
}

export function clientAddress(req: IncomingMessage, host: string, trustProxy: boolean): ClientAddress {
  const given = believedHeaders(req, trustProxy);
  const peer = withoutIpv6Mapping(req.socket.remoteAddress ?? '');
  const chain = given['x-forwarded-for'];
  return {
    peer,
    // The last address in the chain is the one that the proxy saw. The client could have written any before it.
    client: given['x-real-ip'] || chain?.slice(chain.lastIndexOf(',') + 1).trim() || peer,
    proto: firstOf(given['x-forwarded-proto']) || 'http',
    publicHost: firstOf(given['x-forwarded-host']) || host,
  };
}

/** The app's public URL also stands for requests from a proxy that is not trusted, or that rewrites `Host`. */
export function publicOrigin(req: IncomingMessage, { proto, publicHost }: ClientAddress, appUrl: string): string {
  const isAppUrl =
    req.headers.origin === appUrl ||
    (isHttps(appUrl) && [new URL(appUrl).host, `${LOOPBACK}:${req.socket.localPort}`].includes(publicHost));
  const given = `${proto === 'https' ? 'https' : 'http'}://${publicHost}`;
  return isAppUrl || !URL.canParse(given) ? appUrl : new URL(given).origin;
}

export function isHttps(origin: string): boolean {
  return origin.startsWith('https:');
}

export function firstOf(list: string | undefined): string | undefined {
  return list?.split(',', 1)[0]?.trim();
}

function withoutIpv6Mapping(address: string): string {
  return address.startsWith('::ffff:') ? address.slice('::ffff:'.length) : address;
}
