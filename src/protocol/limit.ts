// How a variable sets a limit, in the command, the host and components alike. docs/limits.md lists the main ones.

export interface Limit {
  value: number;
  /** For a refusal to name. */
  variable: string;
}

/** A variable whose value cannot be a limit. */
export class LimitError extends RangeError {
  override readonly name = 'LimitError';
}

/** An unset or empty variable gives `fallback`. Throws a `LimitError` for anything but a whole number in the range. */
export function readLimit(variable: string, fallback: number, { min = 1, max = Infinity } = {}): Limit {
  const text = process.env[variable]?.trim();
  const value = text ? Number(text) : fallback;
  if (Number.isSafeInteger(value) && value >= min && value <= max) return { value, variable };
  const range = max === Infinity ? `of at least ${min}` : `from ${min} to ${max}`;
  throw new LimitError(`${variable} is "${text}". Give a whole number ${range}, or unset it for ${fallback}.`);
}
