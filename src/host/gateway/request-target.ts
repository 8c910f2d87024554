import type { IncomingMessage } from 'node:http';

/** What a request names. */
export interface RequestTarget {
  /** Name and port; empty if an HTTP/1.0 client sent none. */
  host: string;
  /** Starts with a slash, and is percent-encoded as it was sent. */
  path: string;
  /** Empty, or from the `?` on. */
  query: string;
}

const ABSOLUTE_FORM = /^https?:\/\/([^/?]+)\/?(.*)$/i;
const HOST = /^(?:[\w.~%-]*|\[[\da-f:.]+\])(?::\d{0,5})?$/i;
// Browsers resolve these before they send. One that arrives would mean one path here and another to the next parser.
const DOT_SEGMENT = /[/\\](?:\.|%2e){1,2}(?:[/\\]|$)/i;

/** Undefined for a target that is malformed, or that is not a path at all, as with `CONNECT` and `OPTIONS *`. */
export function parseTarget(req: IncomingMessage): RequestTarget | undefined {
  let url = req.url ?? '';
  let host = req.headers.host ?? '';
  if (url[0] !== '/') {
    const absolute = ABSOLUTE_FORM.exec(url);
    if (!absolute) return undefined;
    host = absolute[1] as string;
    url = `/${absolute[2]}`;
  }
  const queryStart = url.indexOf('?');
  const path = queryStart < 0 ? url : url.slice(0, queryStart);
  if (path.includes('#') || DOT_SEGMENT.test(path) || !HOST.test(host)) return undefined;
  return { host, path, query: queryStart < 0 ? '' : url.slice(queryStart) };
}

/** `encodeURIComponent`, which alone would throw on half a surrogate pair. */
export function encodeText(text: string): string {
  return encodeURIComponent(Buffer.from(text).toString());
}
