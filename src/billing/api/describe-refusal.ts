import { HttpError } from '../../http/http-error.ts';
import { Refusal } from '../refusal.ts';

export interface RefusalBody {
  status: number;
  error: string;
  code: string;
  field?: string;
}

/** Undefined for a failure that is not the caller's to mend. */
export function describeRefusal(error: unknown): RefusalBody | undefined {
  if (error instanceof Refusal)
    return { status: error.status, error: error.message, code: error.code, field: error.field };
  if (error instanceof HttpError) {
    return { status: error.status, error: error.message, code: error.code, field: error.details.field };
  }
  return undefined;
}
