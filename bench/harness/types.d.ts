export interface Context {
  /** Asks for a second or two of work, to show that the benchmark runs. */
  quick: boolean;
  /** A temporary folder, deleted afterwards. */
  dir: string;
  /** Runs when the benchmark ends, however it ends. The last one added runs first. */
  defer(cleanUp: () => unknown): void;
}

/** Measures once, and gives a number for each metric. A metric's name holds its unit. Throws on a wrong result. */
export type Subject = () => Promise<Record<string, number>>;

/** A bound on the median of the subject `blockyard`: a multiple of the peer's if one is named, else a plain figure. */
export type Goal = { metric: string; peer?: string; plus?: number } & ({ atLeast: number } | { atMost: number });

export interface Plan {
  /** Ours is named `blockyard`. */
  subjects: Record<string, Subject>;
  goals: Goal[];
  /** The subject that does the least work possible for the job. */
  floor?: string;
  /** Runs each subject once, unrecorded, before the rounds. */
  warmUp?: boolean;
}

/** The default export of each file in benchmarks/. */
export type Benchmark = (context: Context) => Promise<Plan>;

/** The figures of all rounds, by metric and then by subject. */
export type Samples = Record<string, Record<string, number[]>>;
