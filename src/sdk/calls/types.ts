import type { IncomingHttpHeaders } from 'node:http';
import type { CallError } from './call-error.ts';

export type ResponseType = 'json' | 'text' | 'arraybuffer' | 'stream';

export interface CallOptions {
  /** The target's name, title or DID. */
  name: string;
  /** On the target, without its mount point. It may have a query. */
  path: string;
  /** Default: POST. */
  method?: string;
  /** Sent as JSON, unless it is a string, bytes, URLSearchParams, FormData, a Blob or a stream. */
  data?: unknown;
  /** Added to the query, nested values in bracket syntax. A string is a query already. */
  params?: object | string;
  /** A plain object, `Headers` or a `Map`. A value that is null or undefined is left out. */
  headers?: object;
  /** For each attempt, in milliseconds; 0 for none. Default: 60,000. */
  timeout?: number;
  /** Default: json, which gives the text of a reply that is not JSON. */
  responseType?: ResponseType;
  /** The largest reply to hold in memory, in bytes; -1 for any. Default: 64 MB. */
  maxContentLength?: number;
  /** Which statuses resolve the call; null for all. Default: 200 to 299. */
  validateStatus?: ((status: number) => boolean) | null;
  signal?: AbortSignal;
}

export type FailedAttempt = CallError & { attemptNumber: number; retriesLeft: number };

export interface RetryOptions {
  /** The total number of attempts. Default: 3. */
  retries?: number;
  /** Each wait is this many times the one before. Default: 2. */
  factor?: number;
  /** The first wait, in milliseconds. Default: 500. */
  minTimeout?: number;
  /** The longest wait, in milliseconds. Default: 5,000. */
  maxTimeout?: number;
  /** Stretches each wait by a random factor from 1 to 2. Default: true. */
  randomize?: boolean;
  /** Awaited after each failed attempt. If it throws, the call ends with that error. */
  onFailedAttempt?: (error: FailedAttempt) => unknown;
}

/** Describes a call in its result or error. It has no headers or body, so it is safe to log. */
export interface CallSummary {
  name: string;
  method: string;
  /** The path and query. */
  url: string;
}

export interface CallResponse<Data = unknown> {
  data: Data;
  status: number;
  statusText: string;
  headers: IncomingHttpHeaders;
  config: CallSummary;
}
