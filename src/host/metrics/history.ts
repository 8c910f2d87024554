// Turns counters that only grow into time series.
import type { SeriesRange, TimeSeries } from '../console/api-types.ts';
import type { TrafficCounter } from '../gateway/traffic.ts';
import { COUNTS, Ring, type RingShape, type Sample } from './ring.ts';

export const SHAPES: Record<SeriesRange, RingShape> = {
  hour: { stepMs: 10_000, steps: 360 },
  day: { stepMs: 300_000, steps: 288 },
};

export interface Reading {
  counter: TrafficCounter;
  memoryBytes: number | null;
}

/** Everything that is measured at one moment. */
export interface Readings {
  /** The host's own memory, and the requests that matched no component. */
  host: Reading;
  components: Map<string, Reading>;
}

type Rings = Record<SeriesRange, Ring>;

export class History {
  readonly #app = newRings();
  #components = new Map<string, Rings>();
  readonly #lastTotals = new WeakMap<TrafficCounter, Sample>();
  #firstTime: number | undefined;

  record(time: number, { host, components }: Readings): void {
    this.#firstTime ??= time;
    const known = this.#components;
    this.#components = new Map();
    const sum = this.#sampleOf(host);
    for (const [name, reading] of components) {
      const sample = this.#sampleOf(reading);
      const rings = known.get(name) ?? newRings();
      this.#components.set(name, rings);
      for (const ring of Object.values(rings)) ring.add(time, sample);
      for (const count of COUNTS) sum[count] += sample[count];
      sum.memoryBytes = (sum.memoryBytes ?? 0) + (sample.memoryBytes ?? 0);
    }
    for (const ring of Object.values(this.#app)) ring.add(time, sum);
  }

  read(range: SeriesRange, time: number): TimeSeries {
    const { stepMs, steps: most } = SHAPES[range];
    const last = Math.floor(time / stepMs);
    const length = Math.min(most, Math.max(1, last - Math.floor((this.#firstTime ?? time) / stepMs) + 1));
    const steps = Array.from({ length }, (_, index) => last - length + 1 + index);
    return {
      stepSeconds: stepMs / 1000,
      times: steps.map((step) => (step * stepMs) / 1000),
      app: this.#app[range].read(steps),
      components: Object.fromEntries([...this.#components].map(([name, rings]) => [name, rings[range].read(steps)])),
    };
  }

  #sampleOf({ counter, memoryBytes }: Reading): Sample {
    const { requests, timed, totalMs } = counter;
    const totals = { requests, errors: counter.of(5), clientErrors: counter.of(4), timed, totalMs, memoryBytes };
    const before = this.#lastTotals.get(counter);
    this.#lastTotals.set(counter, totals);
    const sample = { ...totals };
    for (const count of COUNTS) sample[count] -= before?.[count] ?? 0;
    return sample;
  }
}

function newRings(): Rings {
  return { hour: new Ring(SHAPES.hour), day: new Ring(SHAPES.day) };
}
