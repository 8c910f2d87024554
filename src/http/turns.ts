/** Lets a few pieces of work run at once, and the others in the order in which they came. */
export class Turns {
  readonly #maxActive: number;
  readonly #maxWaiting: number;
  readonly #waiting: (() => void)[] = [];
  #active = 0;

  /** @param maxWaiting Sets `isFull`, for a caller that has no bound of its own. */
  constructor(maxActive: number, maxWaiting = Number.POSITIVE_INFINITY) {
    this.#maxActive = maxActive;
    this.#maxWaiting = maxWaiting;
  }

  get isFull(): boolean {
    return this.#waiting.length >= this.#maxWaiting;
  }

  async take<Result>(work: () => Promise<Result>): Promise<Result> {
    if (this.#active < this.#maxActive) this.#active++;
    else await new Promise<void>((resolve) => this.#waiting.push(resolve));
    try {
      return await work();
    } finally {
      const next = this.#waiting.shift();
      if (next) next();
      else this.#active--;
    }
  }
}
