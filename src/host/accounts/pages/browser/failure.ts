import type { ApiError } from '../../api-types.ts';

/** The host's codes, and those of what goes wrong in the browser. */
export type FailureCode =
  ApiError['code'] | 'offline' | 'passkey_cancelled' | 'passkey_exists' | 'passkey_failed' | 'passkey_unknown';

export interface FailureDetails {
  field?: string;
  /** In seconds. */
  retryAfter?: number;
}

/** Something to tell the user, in their language. */
export class Failure extends Error {
  readonly code: FailureCode;
  readonly details: FailureDetails;

  constructor(code: FailureCode, details: FailureDetails = {}) {
    super(code);
    this.code = code;
    this.details = details;
  }
}

/** Any other error is a fault of the page, so it goes to the console as well. */
export function asFailure(error: unknown): Failure {
  if (error instanceof Failure) return error;
  reportError(error);
  return new Failure('internal_error');
}
