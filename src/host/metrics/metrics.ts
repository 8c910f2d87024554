import type { SeriesRange, TimeSeries } from '../console/api-types.ts';
import type { Traffic } from '../gateway/traffic.ts';
import { groupMemory } from './group-memory.ts';
import { History, type Readings, SHAPES } from './history.ts';

/** However many pages and scrapers ask, the system's processes are listed no more often. */
const MEMORY_MAX_AGE_MS = 1000;
/** A sample is taken this long before a step ends, so that it counts towards that step. */
const LEAD_MS = 100;

interface Member {
  component: { name: string };
  pid: number | undefined;
}

/** Traffic and memory, now and over the last day. */
export class Metrics {
  readonly #traffic: Traffic;
  readonly #members: () => readonly Member[];
  readonly #history = new History();
  #memory: { key: string; time: number; bytes: Promise<Map<number, number>> } | undefined;
  #timer: NodeJS.Timeout | undefined;

  constructor(traffic: Traffic, members: () => readonly Member[]) {
    this.#traffic = traffic;
    this.#members = members;
    this.#schedule();
  }

  async read(): Promise<Readings> {
    const memory = await this.#groupMemory();
    const components = this.#members().map(({ component: { name }, pid = 0 }) => {
      return [name, { counter: this.#traffic.of(name), memoryBytes: memory.get(pid) ?? null }] as const;
    });
    const host = { counter: this.#traffic.unmatched, memoryBytes: process.memoryUsage.rss() };
    return { host, components: new Map(components) };
  }

  async series(range: SeriesRange): Promise<TimeSeries> {
    const readings = await this.read();
    const now = Date.now();
    this.#history.record(now, readings);
    return this.#history.read(range, now);
  }

  close(): void {
    clearTimeout(this.#timer);
  }

  #schedule(): void {
    const { stepMs } = SHAPES.hour;
    const untilDue = stepMs - ((Date.now() + LEAD_MS) % stepMs);
    const wait = untilDue < LEAD_MS ? untilDue + stepMs : untilDue;
    const due = Date.now() + wait;
    this.#timer = setTimeout(async () => {
      this.#schedule();
      // Reading memory fails when no file can be opened. The next sample then counts these requests.
      const readings = await this.read().catch(() => undefined);
      // Filed under the time that it was due, so that a late timer leaves no gap.
      if (readings) this.#history.record(due, readings);
    }, wait).unref();
  }

  #groupMemory(): Promise<Map<number, number>> {
    const groups = this.#members().flatMap(({ pid }) => pid ?? []);
    const key = groups.join();
    const time = performance.now();
    if (this.#memory?.key !== key || time - this.#memory.time > MEMORY_MAX_AGE_MS) {
      this.#memory = { key, time, bytes: groupMemory(groups) };
    }
    return this.#memory.bytes;
  }
}
