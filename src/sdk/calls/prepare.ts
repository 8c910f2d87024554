import type { OutgoingHttpHeaders } from 'node:http';
import { formatQuery } from '../../protocol/query.ts';
import { encodeBody, type RequestBody } from './request-body.ts';
import type { CallOptions, CallSummary, ResponseType } from './types.ts';

/** The longest delay that setTimeout honours. */
export const MAX_DELAY_MS = 2 ** 31 - 1;

const RESPONSE_TYPES = ['json', 'text', 'arraybuffer', 'stream'];

/** All that stays the same from one attempt to the next. */
export interface PreparedCall {
  config: CallSummary;
  headers: OutgoingHttpHeaders;
  body: RequestBody;
  timeout: number;
  responseType: ResponseType;
  maxBytes: number;
  accepts: (status: number) => boolean;
  signal: AbortSignal | undefined;
}

export function prepareCall(options: CallOptions): PreparedCall {
  if (typeof options?.name !== 'string' || !options.name) throw badOption('name', "the target's name, title or DID");
  const { name, path, method = 'POST', timeout = 60_000, responseType = 'json', signal } = options;
  const { maxContentLength = 64 * 1024 * 1024, validateStatus = isSuccess } = options;
  if (typeof path !== 'string' || /^https?:\/\//i.test(path)) throw badOption('path', 'a path such as "/api/users"');
  if (typeof method !== 'string' || !/^[a-z-]+$/i.test(method)) throw badOption('method', 'an HTTP method');
  if (!(timeout >= 0)) throw badOption('timeout', 'a number of milliseconds, or 0 for none');
  if (!RESPONSE_TYPES.includes(responseType)) throw badOption('responseType', `one of ${RESPONSE_TYPES.join(', ')}`);

  const config = { name, method: method.toUpperCase(), url: urlOf(path, options.params) };
  const headers: OutgoingHttpHeaders = { accept: 'application/json, text/plain, */*' };
  for (const [header, value] of entriesOf(options.headers ?? {})) {
    if (value !== undefined && value !== null)
      headers[header.toLowerCase()] = Array.isArray(value) ? value : `${value}`;
  }
  // Replies are not decompressed, and the caller's headers may be a browser's.
  if (responseType === 'json' || responseType === 'text') delete headers['accept-encoding'];
  const body = encodeBody(options.data, headers['content-type']?.toString());
  describeBody(headers, body);
  const ownDid = process.env.BLOCKLET_COMPONENT_DID;
  if (ownDid) headers['x-component-did'] = ownDid;

  return {
    config,
    headers,
    body,
    timeout: Math.min(timeout, MAX_DELAY_MS),
    responseType,
    maxBytes: maxContentLength < 0 ? Number.POSITIVE_INFINITY : maxContentLength,
    accepts: validateStatus ?? (() => true),
    signal,
  };
}

export function badOption(option: string, expected: string): TypeError {
  return new TypeError(`component.call: ${option} must be ${expected}.`);
}

function entriesOf(headers: object): Iterable<[string, unknown]> {
  const entries = Symbol.iterator in Object(headers) ? [...(headers as Iterable<unknown>)] : Object.entries(headers);
  if (!entries.every(Array.isArray)) throw badOption('headers', 'an object, or pairs of a name and a value');
  return entries as [string, unknown][];
}

/** Escapes what HTTP does not allow in a URL, before signing, since the receiver checks the text that arrives. */
function urlOf(path: string, params: CallOptions['params']): string {
  const { pathname, search } = new URL(`http://component${path.startsWith('/') ? '' : '/'}${path}`);
  const added = params ? formatQuery(typeof params === 'string' ? new URLSearchParams(params) : params) : '';
  return added ? `${pathname}${search}${search ? '&' : '?'}${added}` : pathname + search;
}

/** Node frames no body on GET or DELETE unless told how, and the caller's headers may be another request's. */
function describeBody(headers: OutgoingHttpHeaders, { contentType, content, stream }: RequestBody): void {
  const declaredLength = stream && headers['content-length'];
  for (const header of ['content-type', 'content-length', 'transfer-encoding']) {
    if (header in headers) delete headers[header];
  }
  if (contentType) headers['content-type'] = contentType;
  if (content) headers['content-length'] = Buffer.byteLength(content);
  else if (declaredLength) headers['content-length'] = declaredLength;
  else if (stream) headers['transfer-encoding'] = 'chunked';
}

function isSuccess(status: number): boolean {
  return status >= 200 && status < 300;
}
