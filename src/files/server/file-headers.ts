import type { Stats } from 'node:fs';
import type { OutgoingHttpHeaders, ServerResponse } from 'node:http';
import type { Content } from './content.ts';
import { needsSandbox } from './media-type.ts';

export type SetHeaders<Res = ServerResponse> = (res: Res, path: string, stats: Stats) => void;

export interface HeaderOptions {
  /** Used unless the response has the header already. False sends none. Default: `no-cache`. */
  cacheControl?: string | false;
  /** With false, a request for a range gets the whole file. Default: true. */
  acceptRanges?: boolean;
  /** Default: true. */
  etag?: boolean;
  /** Default: true. */
  lastModified?: boolean;
  /** For what users have supplied: HTML, SVG and the like then open in a sandbox, without script or the app's origin. */
  isUntrusted?: boolean;
  /** Laid over the defaults. A `content-type` here is subject to `isUntrusted` too. */
  headers?: OutgoingHttpHeaders;
}

const FILE_HEADERS = ['type', 'length', 'range', 'encoding', 'disposition'].map((name) => `content-${name}`);

export function setFileHeaders(res: ServerResponse, type: string, content: Content, options: HeaderOptions): void {
  const {
    cacheControl = 'no-cache',
    acceptRanges = true,
    etag = true,
    lastModified = true,
    isUntrusted,
    headers,
  } = options;
  if (cacheControl && !res.hasHeader('cache-control')) res.setHeader('cache-control', cacheControl);
  if (!res.hasHeader('content-type')) res.setHeader('content-type', type);
  res.setHeader('x-content-type-options', 'nosniff');
  if (acceptRanges) res.setHeader('accept-ranges', 'bytes');
  if (etag) res.setHeader('etag', content.etag);
  if (lastModified) res.setHeader('last-modified', content.lastModified);
  for (const name in headers) if (headers[name] !== undefined) res.setHeader(name, headers[name]);
  // A browser enforces every policy that it is sent, so the app's own stays in force.
  if (isUntrusted && needsSandbox(String(res.getHeader('content-type')))) {
    res.appendHeader('content-security-policy', 'sandbox');
  }
}

export function addVary(res: ServerResponse, field: string): void {
  const fields = [res.getHeader('vary') ?? []].flat().join(', ');
  const isListed = fields.split(',').some((each) => ['*', field.toLowerCase()].includes(each.trim().toLowerCase()));
  if (!isListed) res.setHeader('vary', fields ? `${fields}, ${field}` : field);
}

/** For a response that carries no file after all. */
export function removeBodyHeaders(res: ServerResponse): void {
  for (const name of FILE_HEADERS) if (res.hasHeader(name)) res.removeHeader(name);
}

/** An error must not be cached in the file's place. */
export function markAsFailure(res: ServerResponse): void {
  removeBodyHeaders(res);
  res.removeHeader('etag');
  res.removeHeader('last-modified');
  res.setHeader('cache-control', 'no-store');
}
