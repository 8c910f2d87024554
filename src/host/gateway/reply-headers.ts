// The headers that a client receives. Lists alternate names and values, and latin1 keeps every byte as it is.

import { decodePath } from '../../http/decode-path.ts';
import { HOP_BY_HOP, withoutNamed } from './hop-by-hop.ts';

export interface ReplyHeaders {
  list: string[];
  /** The declared length of the body, or -1. */
  length: number;
}

export function replyHeaders(raw: Buffer[]): ReplyHeaders {
  const copied: string[] = [];
  let connection: string | undefined;
  let length: string | undefined;
  for (let index = 0; index < raw.length; index += 2) {
    const name = (raw[index] as Buffer).toString('latin1');
    const value = raw[index + 1]?.toString('latin1') ?? '';
    const lowerName = name.toLowerCase();
    if (lowerName === 'content-length') length = value;
    else if (lowerName === 'connection') connection = connection ? `${connection},${value}` : value;
    else if (!HOP_BY_HOP.has(lowerName)) copied.push(name, value);
  }
  const list = withoutNamed(copied, connection);
  // Last, because Node re-encodes a Content-Disposition that follows it, which garbles a file name.
  if (length !== undefined) list.push('Content-Length', length);
  return { list, length: length === undefined ? -1 : Number(length) };
}

/**
 * `express.static` answers `/docs` with a 301 to `/docs/`, and cannot be told of a prefix. That one reply, known by
 * its target and its policy header, gets the prefix back. Any other `Location` may be meant for another component.
 */
export function restoreFolderRedirect(list: string[], sentPath: string, base: string): void {
  const indexOfValue = (name: string): number =>
    list.findIndex((_, index) => index % 2 === 1 && list[index - 1]?.toLowerCase() === name);
  if (list[indexOfValue('content-security-policy')] !== "default-src 'none'") return;
  const at = indexOfValue('location');
  const location = list[at] ?? '';
  if (decodePath(location.replace(/\?.*/, '')) === `${decodePath(sentPath)}/`) list[at] = base + location;
}

const FOR_SHARED_CACHES = /^(?:(?:.+-)?cdn-cache-control|surrogate-control|x-accel-expires)$/;
const SHARING_DIRECTIVE = /^(?:public|private|s-maxage)\b/i;

/** The same headers for a reply that is meant for one browser, which no shared cache may then keep. */
export function asPrivate(list: string[], cookies: string[]): string[] {
  const directives = ['private'];
  // First, so that a cookie that the component sets has the last word.
  const kept = cookies.flatMap((cookie) => ['Set-Cookie', cookie]);
  for (let index = 0; index < list.length; index += 2) {
    const name = (list[index] as string).toLowerCase();
    const value = list[index + 1] as string;
    if (name === 'cache-control') directives.push(...(value.match(/[^\s,"]+(?:"[^"]*")?/g) ?? []));
    else if (!FOR_SHARED_CACHES.test(name)) kept.push(list[index] as string, value);
  }
  const allowed = directives.filter((directive, index) => index === 0 || !SHARING_DIRECTIVE.test(directive));
  return ['Cache-Control', allowed.join(', '), ...kept];
}
