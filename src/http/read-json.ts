import type { IncomingMessage } from 'node:http';
import { readLimit } from '../protocol/limit.ts';
import { HttpError } from './http-error.ts';

const MAX_BYTES = readLimit('BLOCKYARD_JSON_MAX_BYTES', 1024 * 1024);
const MAX_DEPTH = readLimit('BLOCKYARD_JSON_MAX_DEPTH', 64);

/** The JSON object in a request's body; an empty body counts as `{}`. Anything else is an `HttpError`. */
export async function readJson(req: IncomingMessage): Promise<Record<string, unknown>> {
  const body = parse((await readBody(req)).toString() || '{}');
  if (typeof body !== 'object' || body === null || Array.isArray(body)) {
    throw new HttpError(400, 'The body must be a JSON object.', 'invalid_json');
  }
  if (isDeeperThan(body, MAX_DEPTH.value)) {
    const message = `The JSON is nested more than ${MAX_DEPTH.value} levels deep. Flatten it, or raise ${MAX_DEPTH.variable}.`;
    throw new HttpError(400, message, 'json_too_deep');
  }
  return body as Record<string, unknown>;
}

function readBody(req: IncomingMessage): Promise<Buffer> {
  return new Promise((resolve, reject) => {
    const chunks: Buffer[] = [];
    let size = 0;
    function collect(chunk: Buffer): void {
      size += chunk.length;
      if (size <= MAX_BYTES.value) chunks.push(chunk);
      else refuse();
    }
    // The rest of an overlong body is discarded, not cut off, so that the client gets to read the refusal.
    function refuse(): void {
      chunks.length = 0;
      req.off('data', collect).resume();
      const message = `The body is over ${MAX_BYTES.value} bytes. Send less, or raise ${MAX_BYTES.variable}.`;
      reject(new HttpError(413, message, 'body_too_large'));
    }
    if (Number(req.headers['content-length']) > MAX_BYTES.value) refuse();
    else req.on('data', collect);
    req.on('end', () => resolve(Buffer.concat(chunks)));
    req.on('error', () => reject(new HttpError(400, 'The request ended before its body did.', 'body_incomplete')));
  });
}

function parse(text: string): unknown {
  try {
    return JSON.parse(text.replace(/^\uFEFF/, ''));
  } catch {
    throw new HttpError(400, 'The body is not valid JSON.', 'invalid_json');
  }
}

export function isDeeperThan(value: unknown, levels: number): boolean {
  if (typeof value !== 'object' || value === null) return false;
  return levels === 0 || Object.values(value).some((child) => isDeeperThan(child, levels - 1));
}
