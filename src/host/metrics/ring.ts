import type { Series } from '../console/api-types.ts';

export interface RingShape {
  stepMs: number;
  steps: number;
}

/** The requests since the last sample, and the memory now. */
export interface Sample {
  requests: number;
  errors: number;
  clientErrors: number;
  timed: number;
  totalMs: number;
  memoryBytes: number | null;
}

export const COUNTS = ['requests', 'errors', 'clientErrors', 'timed', 'totalMs'] as const;

/** The latest steps of one time series. Each step takes the slot of the oldest. */
export class Ring {
  readonly #shape: RingShape;
  readonly #slots: (Sample & { step: number })[] = [];

  constructor(shape: RingShape) {
    this.#shape = shape;
  }

  add(time: number, sample: Sample): void {
    const step = Math.floor(time / this.#shape.stepMs);
    const slot = this.#slotOf(step);
    if (!slot) {
      this.#slots[step % this.#shape.steps] = { step, ...sample };
      return;
    }
    for (const name of COUNTS) slot[name] += sample[name];
    slot.memoryBytes = sample.memoryBytes ?? slot.memoryBytes;
  }

  /** @param steps Each is a time divided by the length of a step. */
  read(steps: number[]): Series {
    const slots = steps.map((step) => this.#slotOf(step));
    const column = (name: keyof Sample): (number | null)[] => slots.map((slot) => slot?.[name] ?? null);
    return {
      requests: column('requests'),
      errors: column('errors'),
      clientErrors: column('clientErrors'),
      latencyMs: slots.map((slot) => (slot?.timed ? Math.round((100 * slot.totalMs) / slot.timed) / 100 : null)),
      memoryBytes: column('memoryBytes'),
    };
  }

  #slotOf(step: number): Sample | undefined {
    const slot = this.#slots[step % this.#shape.steps];
    return slot?.step === step ? slot : undefined;
  }
}
