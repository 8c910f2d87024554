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
