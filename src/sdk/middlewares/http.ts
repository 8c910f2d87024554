// The middlewares use only what node:http offers, so they suit Express 4, Express 5 and a plain server alike.
import type { IncomingMessage, ServerResponse } from 'node:http';

export type Middleware = (req: IncomingMessage, res: ServerResponse, next: () => void) => void;

export interface SessionUser {
  did: string;
  role?: string;
  fullName?: string;
  provider: string;
  walletOS?: string;
  emailVerified: boolean;
  phoneVerified: boolean;
  org?: string;
  method: 'loginToken' | 'componentCall' | 'signedToken';
}

/** A request with what Express, body parsers and these middlewares add to it. */
export interface SdkRequest extends IncomingMessage {
  originalUrl?: string;
  body?: unknown;
  user?: SessionUser;
  /** Set on a verified call whose body is a stream or a multipart form, which a signature cannot cover. */
  hasUnsignedBody?: boolean;
}

/** Why a credential was not accepted. */
export interface Refusal {
  status: number;
  error: string;
  reason: string;
  /** A mistake to be fixed, so the request does not go on as an anonymous one. */
  isFinal?: boolean;
}

export function sendError(res: ServerResponse, status: number, body: Record<string, string | undefined>): void {
  res.statusCode = status;
  res.setHeader('content-type', 'application/json; charset=utf-8');
  res.end(JSON.stringify(body));
}

export function sendRefusal(res: ServerResponse, { status, error, reason }: Refusal): void {
  sendError(res, status, { error, reason });
}

/** For a check that cannot be made. `next(error)` would let the request through on a plain server. */
export function misconfigured(cause: unknown): Refusal {
  return { status: 500, error: 'Cannot check credentials', reason: (cause as Error).message, isFinal: true };
}

/** The URL as it arrived, before a router cut its own prefix off. */
export function rawUrlOf(req: SdkRequest): string {
  return req.originalUrl ?? req.url ?? '/';
}

export function queryValue(req: SdkRequest, name: string): string | undefined {
  const url = rawUrlOf(req);
  const mark = url.indexOf('?');
  return (mark >= 0 && new URLSearchParams(url.slice(mark)).get(name)) || undefined;
}
