import { StoreError } from './store-error.ts';

const CODE = 'STORE_UNAVAILABLE';

/** The database is away or too busy. A write that failed with this may or may not have been committed. */
export class StoreUnavailableError extends StoreError {
  readonly code = CODE;
}

/** Whether the same request may succeed later, unchanged. Looks through the `cause` of an error that wraps one. */
export function isStoreUnavailable(error: unknown): boolean {
  return error instanceof Error && ((error as { code?: unknown }).code === CODE || isStoreUnavailable(error.cause));
}
