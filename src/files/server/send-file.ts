import { once } from 'node:events';
import type { IncomingMessage, ServerResponse } from 'node:http';
import { extname } from 'node:path';
import { preconditionStatus, rangeOf } from './conditions.ts';
import { type Content, cachedContent, openContent } from './content.ts';
import {
  addVary,
  type HeaderOptions,
  markAsFailure,
  removeBodyHeaders,
  type SetHeaders,
  setFileHeaders,
} from './file-headers.ts';
import type { Found } from './find-inside.ts';
import { isCompressible, mediaTypeOf } from './media-type.ts';
import { chooseSibling, siblingsOf } from './precompressed.ts';
import { streamRange } from './stream-range.ts';

export interface SendOptions extends HeaderOptions {
  /** Whether a `.br` or `.gz` beside the file may be sent in its place. Default: true. */
  precompressed?: boolean;
  /** Keeps a `.br` or `.gz` from being sent in the file's place. The path is relative to the folder. */
  barsSibling?: (path: string) => boolean;
  /** Has the last word on every header but those that describe the bytes sent. */
  setHeaders?: SetHeaders;
}

/**
 * Answers a GET or HEAD with a file that the caller has cleared for serving, with ranges and revalidation.
 * Resolves when the response has ended: to false, with nothing sent, if the file has gone since it was found.
 * @example
 * const file = findInside(folder, id);
 * if (!file?.stats.isFile() || !(await sendFile(req, res, file, { isUntrusted: true }))) next();
 */
export async function sendFile(
  req: IncomingMessage,
  res: ServerResponse,
  file: Found,
  options: SendOptions = {},
): Promise<boolean> {
  // A pipelined response that waits its turn never hears that its client has gone, so it must not hold a descriptor.
  if (res.socket === null) await once(res, 'socket');

  const type = mediaTypeOf(file.name);
  const beside = options.precompressed !== false && isCompressible(type) ? siblingsOf(file) : [];
  const siblings = beside.filter(({ path }) => !options.barsSibling?.(file.relativePath + extname(path)));
  const mayEncode = siblings.length > 0 && !req.headers.range;
  const sibling = mayEncode ? chooseSibling(siblings, req.headers['accept-encoding']) : undefined;
  const { path, stats } = sibling ?? file;
  const content = cachedContent(path, stats) ?? (await openContent(path));
  if (!content) return sibling ? sendFile(req, res, file, { ...options, precompressed: false }) : false;

  try {
    setFileHeaders(res, type, content, options);
    options.setHeaders?.(res, file.path, sibling ? file.stats : content.stats);
    if (siblings.length > 0) addVary(res, 'Accept-Encoding');
    if (sibling) res.setHeader('content-encoding', sibling.encoding);
    const streaming = respond(req, res, content, options);
    if (streaming) await streaming;
    return true;
  } catch (error) {
    if (res.headersSent) res.destroy();
    else markAsFailure(res);
    throw error;
  } finally {
    if (content.handle) await content.handle.close();
  }
}

/** Gives a promise only if the body has to be streamed. */
function respond(
  req: IncomingMessage,
  res: ServerResponse,
  content: Content,
  { acceptRanges = true }: SendOptions,
): Promise<void> | undefined {
  const { size, bytes, handle } = content;
  const status = preconditionStatus(req, res);
  const range = acceptRanges ? rangeOf(req, res, size) : undefined;
  if (status === 304) {
    removeBodyHeaders(res);
    return void res.writeHead(304).end();
  }
  if (status || range === 'unsatisfiable') {
    markAsFailure(res);
    if (!status) res.setHeader('content-range', `bytes */${size}`);
    return void res.writeHead(status ?? 416, { 'content-length': 0 }).end();
  }

  const { start, end } = range ?? { start: 0, end: size - 1 };
  if (range) {
    res.statusCode = 206;
    res.setHeader('content-range', `bytes ${start}-${end}/${size}`);
  }
  res.setHeader('content-length', String(end - start + 1));
  if (req.method === 'HEAD') return void res.end();
  if (handle) return streamRange(handle, { start, end }, res);
  return void res.end(range ? bytes.subarray(start, end + 1) : bytes);
}
