import { logger } from '../../sdk/logger.ts';
import { codeOf } from './disk.ts';

/** An answer that ends a request, in the shape that tus and the callbacks throw. */
export interface Refusal {
  status_code: number;
  body: string;
}

export const REFUSALS = {
  signedOut: { status_code: 401, body: 'This upload belongs to a user. Sign in again to go on with it.' },
  finished: { status_code: 403, body: 'This upload is finished. Only the app can delete it.' },
  unknown: { status_code: 404, body: 'There is no such upload. It may have expired; start it again.' },
  wrongMethod: { status_code: 405, body: 'Uploads take POST, HEAD, PATCH, DELETE and OPTIONS.' },
  idTaken: { status_code: 409, body: 'An upload with this name exists. Choose another name.' },
  locked: { status_code: 423, body: 'Another request is working on this upload. Try again in a moment.' },
  failed: { status_code: 500, body: 'The upload could not be completed. The cause is in the log of the app.' },
  diskFull: { status_code: 507, body: 'The disk of the server is full. Resume the upload when there is room.' },
} satisfies Record<string, Refusal>;

/** Client errors that say "not now" rather than "not this file". */
const PASSING = new Set([401, 408, 409, 423, 429]);

/** What to tell the client. An error that nobody meant for it is logged, and its text stays on the server. */
export function refusalFor(error: unknown): Refusal {
  const intended = intendedRefusal(error);
  if (intended) return intended;
  logger.error('An upload request failed:', error);
  return ['ENOSPC', 'EDQUOT'].includes(codeOf(error) ?? '') ? REFUSALS.diskFull : REFUSALS.failed;
}

/** Whether trying the same file again is pointless. */
export function isRejection(error: unknown): boolean {
  const status = intendedRefusal(error)?.status_code;
  return status !== undefined && status < 500 && !PASSING.has(status);
}

function intendedRefusal(error: unknown): Refusal | undefined {
  const { status_code, statusCode, status, expose, body, message } = Object(error) as Record<string, unknown>;
  // A library's error may carry the status of some other server. `expose` is how http-errors marks one for the client.
  const code = status_code ?? (expose === true ? (statusCode ?? status) : undefined);
  if (typeof code !== 'number' || !Number.isInteger(code) || code < 400 || code > 599) return undefined;
  if (status_code === undefined && code >= 500) return undefined;
  const text = body ?? message ?? 'The upload was refused.';
  return { status_code: code, body: typeof text === 'string' ? text : JSON.stringify(text) };
}
