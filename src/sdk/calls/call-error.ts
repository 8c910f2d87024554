import type { CallResponse, CallSummary } from './types.ts';

interface Details {
  config?: CallSummary;
  response?: CallResponse;
  cause?: unknown;
}

/** A failed call, in the shape of an axios error. */
export class CallError extends Error {
  override name = 'CallError';
  /** What `axios.isAxiosError` and existing error handlers look for. */
  readonly isAxiosError = true;
  readonly code: string;
  readonly config: CallSummary | undefined;
  /** The reply, if there was one. */
  readonly response: CallResponse | undefined;
  readonly status: number | undefined;

  constructor(code: string, message: string, { config, response, cause }: Details = {}) {
    super(message, cause === undefined ? undefined : { cause });
    this.code = code;
    this.config = config;
    this.response = response;
    this.status = response?.status;
  }
}

export function callFailure(config: CallSummary, code: string, what: string, details?: Details): CallError {
  // The query stays out of the message, as it may hold a token.
  const path = config.url.split('?', 1)[0];
  return new CallError(code, `${config.method} ${path} on "${config.name}" failed: ${what}`, { config, ...details });
}

export function cancellation(config: CallSummary, signal: AbortSignal | undefined): CallError {
  return callFailure(config, 'ERR_CANCELED', 'the call was canceled.', { cause: signal?.reason });
}
