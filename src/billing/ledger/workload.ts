import { LIMITS } from '../limits.ts';
import { Refusal } from '../refusal.ts';

/** Bounds the changes that wait for the database, and lets a shutdown wait for them. */
export class Workload {
  readonly #limit: number;
  #size = 0;
  #isClosed = false;
  #whenIdle: (() => void)[] = [];

  constructor(limit = LIMITS.waiting.value) {
    this.#limit = limit;
  }

  async run<Result>(size: number, work: () => Promise<Result>): Promise<Result> {
    if (this.#isClosed) throw new Refusal(503, 'stopping', 'Billing is stopping. Send this again in a moment.');
    // A batch that is larger than the limit may go alone, or no retry would ever help it.
    if (this.#size > 0 && this.#size + size > this.#limit) {
      const message = `Over ${this.#limit} events would be waiting to be stored. Await some before you send more, or raise ${LIMITS.waiting.variable}.`;
      throw new Refusal(429, 'queue_full', message);
    }
    this.#size += size;
    try {
      return await work();
    } finally {
      this.#size -= size;
      if (this.#size === 0) for (const resolve of this.#whenIdle.splice(0)) resolve();
    }
  }

  async close(): Promise<void> {
    this.#isClosed = true;
    if (this.#size > 0) await new Promise<void>((resolve) => this.#whenIdle.push(resolve));
  }
}
