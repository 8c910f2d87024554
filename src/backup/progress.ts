/** Told how a long job is going. */
export interface Progress {
  /** Ends the step before. `total` is an estimate, and 0 if there is none. */
  begin(step: string, total: number, unit: 'bytes' | 'rows' | 'files' | 'events'): void;
  advance(amount: number): void;
  /** Something that the user should know, and that does not stop the job. */
  warn(message: string): void;
}

export interface Job {
  progress: Progress;
  /** The job then cleans up and rejects. */
  signal: AbortSignal;
}
