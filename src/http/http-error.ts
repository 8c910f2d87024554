export interface HttpErrorDetails {
  /** The field of the input that is at fault. */
  field?: string;
  /** In seconds. */
  retryAfter?: number;
}

/** A failure whose message is meant for the client, which gets it as `{error, code}`. */
export class HttpError extends Error {
  override readonly name = 'HttpError';
  readonly status: number;
  readonly code: string;
  readonly details: HttpErrorDetails;

  constructor(status: number, message: string, code: string, details: HttpErrorDetails = {}) {
    super(message);
    this.status = status;
    this.code = code;
    this.details = details;
  }
}
