/** Something wrong in a manifest: where it is, and what to do about it. */
export interface Problem {
  file: string;
  line: number;
  /** Such as `components[1].mountPoint`; empty when the whole file is at fault. */
  field: string;
  message: string;
  cure: string;
}

export function formatProblem({ file, line, field, message, cure }: Problem): string {
  return `${file}:${line}: ${field ? `${field}: ` : ''}${message} ${cure}`;
}

export class ManifestError extends Error {
  override readonly name = 'ManifestError';
  readonly problems: Problem[];

  constructor(problems: Problem[]) {
    super(problems.map(formatProblem).join('\n'));
    this.problems = problems;
  }
}

/** The line on which each field of a manifest starts, by names such as `components[1].mountPoint`. */
export type FieldLines = ReadonlyMap<string, number>;

export interface Origin {
  file: string;
  lines: FieldLines;
}

/** A problem with a field. One that is not written has the line of its nearest parent. */
export function problemAt({ file, lines }: Origin, field: string, message: string, cure: string): Problem {
  let written = field;
  while (written && !lines.has(written)) {
    written = written.slice(0, Math.max(0, written.lastIndexOf('.'), written.lastIndexOf('[')));
  }
  return { file, line: lines.get(written) ?? 1, field, message, cure };
}

/** The error for a file that cannot be read any further. */
export function fileError(file: string, message: string, cure: string, line = 1): ManifestError {
  return new ManifestError([{ file, line, field: '', message, cure }]);
}

export function fieldName(path: readonly PropertyKey[]): string {
  return path
    .map((key, index) => (typeof key === 'number' ? `[${key}]` : `${index ? '.' : ''}${String(key)}`))
    .join('');
}

/** Gathers problems, so that one run reports all of them. */
export class Findings {
  readonly errors: Problem[] = [];
  readonly warnings: Problem[] = [];

  error(origin: Origin, field: string, message: string, cure: string): void {
    this.errors.push(problemAt(origin, field, message, cure));
  }

  warn(origin: Origin, field: string, message: string, cure: string): void {
    this.warnings.push(problemAt(origin, field, message, cure));
  }

  throwErrors(): void {
    if (this.errors.length > 0) throw new ManifestError(this.errors);
  }
}
