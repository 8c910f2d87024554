import type { OutgoingHttpHeaders, ServerResponse } from 'node:http';
import { askTus } from './ask-tus.ts';
import type { Exchange } from './exchange.ts';
import { REFUSALS, refusalFor } from './refusals.ts';
import { RequestStore } from './request-store.ts';
import type { UploadRecord } from './upload-record.ts';

export interface Reply {
  status: number;
  headers: OutgoingHttpHeaders;
  body: string;
}

export async function replyFrom(response: Response): Promise<Reply> {
  return { status: response.status, headers: Object.fromEntries(response.headers), body: await response.text() };
}

/** The published Uploader wants a 200 and `x-uploader-file-exist`; other tus clients want any 2xx and the offset. */
export function withResult(reply: Reply, { size, result }: UploadRecord): Reply {
  const { 'upload-expires': _expires, 'upload-defer-length': _deferred, ...kept } = reply.headers;
  const headers = { ...kept, 'upload-offset': size, 'upload-length': size, 'x-uploader-file-exist': 'true' };
  if (result === undefined) return { ...reply, headers };
  return { status: 200, headers: { ...headers, 'content-type': 'application/json; charset=utf-8' }, body: result };
}

export async function refusalReply(exchange: Exchange, error: unknown): Promise<Reply> {
  const { req, res, settings, method } = exchange;
  const usual = refusalFor(error);
  const { status_code, body } = (await settings.onResponseError?.(req, res, error)) ?? usual;
  // After any other failure of a HEAD, tus-js-client drops the upload and starts from zero.
  const status = method === 'HEAD' && status_code >= 500 ? REFUSALS.locked.status_code : status_code;
  const headers = { ...(await commonHeaders(exchange)), 'content-type': 'text/plain; charset=utf-8' };
  return { status, headers, body };
}

export function sendReply(res: ServerResponse, { status, headers, body }: Reply): void {
  // A callback has answered.
  if (res.headersSent) return;
  const { 'content-length': _length, connection: _connection, ...rest } = headers;
  res.statusCode = status;
  for (const [name, value = ''] of Object.entries(rest)) res.setHeader(name, value);
  res.setHeader('cache-control', 'no-store').setHeader('x-content-type-options', 'nosniff').end(body);
}

/** The version and the CORS headers, as tus gives them to OPTIONS. */
async function commonHeaders(exchange: Exchange): Promise<OutgoingHttpHeaders> {
  const asOptions = { ...exchange, method: 'OPTIONS', settings: { ...exchange.settings, maxSize: 0 } };
  return Object.fromEntries((await askTus(asOptions, new RequestStore(asOptions))).headers);
}
