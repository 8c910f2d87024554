/** A request that billing will not carry out. Nothing of it was stored. */
export class Refusal extends Error {
  override readonly name = 'Refusal';
  readonly status: number;
  readonly code: string;
  /** The input at fault, as the caller wrote it: `payload.value`. */
  readonly field: string | undefined;

  constructor(status: number, code: string, message: string, field?: string) {
    super(message);
    this.status = status;
    this.code = code;
    this.field = field;
  }
}

/** @param problem Goes on from the field's name: "must be above zero." */
export function invalid(field: string, problem: string): Refusal {
  return new Refusal(400, 'invalid_request', `${field} ${problem}`, field);
}
