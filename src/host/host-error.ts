/** A failure that the owner can mend. Its message names the cause and the cure, so it is shown without a stack. */
export class HostError extends Error {
  override readonly name: string = 'HostError';
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}
