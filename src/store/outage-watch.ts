import { setTimeout as sleep } from 'node:timers/promises';

const SUSPECT_AFTER_MS = 1000;
const PROBE_AGAIN_MS = 250;

interface Wait {
  since: number;
  fail(error: Error): void;
}

/**
 * Tells a server that is away from a query that is slow. When something has waited for a second, it probes the server.
 * If that fails, all that waits fails too, and so does all that comes, until a probe succeeds.
 */
export class OutageWatch {
  readonly #probe: () => Promise<Error | undefined>;
  readonly #onChange: (outage: Error | undefined) => void;
  /** Oldest first. */
  readonly #waits = new Set<Wait>();
  readonly #timer = setInterval(() => this.#checkOldest(), SUSPECT_AFTER_MS / 2).unref();
  #outage: Error | undefined;
  #isProbing = false;
  #isClosed = false;

  /** @param probe Gives the reason why the server is away, if it is. */
  constructor(probe: () => Promise<Error | undefined>, onChange: (outage: Error | undefined) => void) {
    this.#probe = probe;
    this.#onChange = onChange;
  }

  /** @param discard Gets a result that came after the wait for it had failed. */
  guard<Result>(work: () => Promise<Result>, discard?: (late: Result) => void): Promise<Result> {
    if (this.#outage) return Promise.reject(this.#outage);
    return new Promise((resolve, reject) => {
      const wait = { since: performance.now(), fail: reject };
      this.#waits.add(wait);
      work().then(
        (result) => (this.#waits.delete(wait) ? resolve(result) : discard?.(result)),
        (error: unknown) => this.#waits.delete(wait) && reject(error),
      );
    });
  }

  /** Probes now, since a connection has failed. */
  suspect(): void {
    if (!this.#isProbing && !this.#isClosed) void this.#probeUntilAnswered();
  }

  close(): void {
    this.#isClosed = true;
    clearInterval(this.#timer);
  }

  #checkOldest(): void {
    const [oldest] = this.#waits;
    if (oldest && performance.now() - oldest.since >= SUSPECT_AFTER_MS) this.suspect();
  }

  async #probeUntilAnswered(): Promise<void> {
    this.#isProbing = true;
    while (!this.#isClosed) {
      const outage = await this.#probe();
      if (!this.#isClosed) this.#note(outage);
      if (!outage) break;
      await sleep(PROBE_AGAIN_MS, undefined, { ref: false });
    }
    this.#isProbing = false;
  }

  #note(outage: Error | undefined): void {
    const hasChanged = Boolean(outage) !== Boolean(this.#outage);
    this.#outage = outage;
    if (outage) {
      for (const { fail } of this.#waits) fail(outage);
      this.#waits.clear();
    }
    if (hasChanged) this.#onChange(outage);
  }
}
