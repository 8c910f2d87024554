const FIRST_DELAY_MS = 250;
const MAX_DELAY_MS = 30_000;
const STABLE_AFTER_MS = 60_000;

/** Counts crashes in a row. Getting ready does not end a row; only a minute of running does. */
export class Backoff {
  readonly #maxRestarts: number;
  #crashes = 0;

  constructor(maxRestarts: number) {
    this.#maxRestarts = maxRestarts;
  }

  /** The wait before the next start, or undefined when it is time to give up. */
  delayAfterCrash(uptimeMs: number): number | undefined {
    if (uptimeMs >= STABLE_AFTER_MS) this.reset();
    if (this.#crashes >= this.#maxRestarts) return undefined;
    return Math.min(FIRST_DELAY_MS * 2 ** this.#crashes++, MAX_DELAY_MS);
  }

  reset(): void {
    this.#crashes = 0;
  }
}
