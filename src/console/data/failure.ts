import type { Text } from '../text/en.ts';

/** The host's `{error, code}`, or the code `offline` where it gave no answer. */
export class Failure extends Error {
  readonly code: string;
  /** 0 without an answer. */
  readonly status: number;

  constructor(code: string, message = code, status = 0) {
    super(message);
    this.code = code;
    this.status = status;
  }
}

/** In the user's language where the console knows the code, and otherwise in the host's words. */
export function explain(error: unknown, text: Text): string {
  const known = error instanceof Failure ? new Map(Object.entries(text.failures)).get(error.code) : undefined;
  return known ?? (error instanceof Error ? error.message : String(error));
}
