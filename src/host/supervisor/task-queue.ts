/** Runs tasks one after another. A failed task fails only its own caller. */
export class TaskQueue {
  #last: Promise<unknown> = Promise.resolve();
  #cancellation = new AbortController();

  /** Aborts at the next `cancel`. */
  get signal(): AbortSignal {
    return this.#cancellation.signal;
  }

  run<T>(task: (signal: AbortSignal) => Promise<T>): Promise<T> {
    const { signal } = this;
    const result = this.#last.then(() => task(signal));
    this.#last = result.catch(() => {});
    return result;
  }

  /** Aborts the signal of every task given so far. */
  cancel(reason: Error): void {
    this.#cancellation.abort(reason);
    this.#cancellation = new AbortController();
  }
}
