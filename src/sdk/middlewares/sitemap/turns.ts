const MAX_ACTIVE = 4;
const MAX_WAITING = 100;

/** Lets a few requests work at once, since each may hold a whole sitemap in memory. */
export class Turns {
  readonly #waiting: (() => void)[] = [];
  #active = 0;

  get isFull(): boolean {
    return this.#waiting.length >= MAX_WAITING;
  }

  async take(work: () => Promise<void>): Promise<void> {
    if (this.#active < MAX_ACTIVE) this.#active++;
    else await new Promise<void>((resolve) => this.#waiting.push(resolve));
    try {
      await work();
    } finally {
      const next = this.#waiting.shift();
      if (next) next();
      else this.#active--;
    }
  }
}
