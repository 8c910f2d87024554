import { Plan, type Range } from './plan.ts';
import { beyondLimit, damaged } from './uncleanable.ts';

const MAX_PLACES = 200_000;
const MAX_NEW_BYTES = 32 * 1024 * 1024;

/**
 * Cleans a format whose parts find each other by offset. Everything stays in its place, so no offset goes stale, and
 * every byte that is neither kept nor put becomes zero.
 */
export class Overlay {
  readonly #size: number;
  readonly #places: (Range & { bytes?: Buffer })[] = [];
  #newBytes = 0;

  constructor(size: number) {
    this.#size = size;
  }

  keep({ start, length }: Range): void {
    const last = this.#places.at(-1);
    if (last && !last.bytes && last.start + last.length === start && start + length <= this.#size)
      last.length += length;
    else this.#place({ start, length });
  }

  put(start: number, bytes: Buffer): void {
    this.#newBytes += bytes.length;
    if (this.#newBytes > MAX_NEW_BYTES) throw beyondLimit('32 MB of metadata to keep');
    this.#place({ start, length: bytes.length, bytes: Buffer.from(bytes) });
  }

  /** The file ends with the last place, or at `leastLength` if that is later. */
  toPlan(leastLength = 0): Plan {
    const plan = new Plan();
    let previous: (Range & { bytes?: Buffer }) | undefined;
    for (const place of this.#places.sort((a, b) => a.start - b.start)) {
      const { start, length, bytes } = place;
      if (start >= plan.length) {
        plan.add({ zeros: true, length: start - plan.length }).add(bytes ?? { start, length });
        previous = place;
      } else if (!bytes && !previous?.bytes) {
        plan.add({ start: plan.length, length: Math.max(0, start + length - plan.length) });
      } else if (!bytes || start !== previous?.start || !previous.bytes?.equals(bytes)) {
        throw damaged('two of its parts overlap');
      }
    }
    return plan.add({ zeros: true, length: Math.max(0, leastLength - plan.length) });
  }

  #place(place: Range & { bytes?: Buffer }): void {
    if (place.length === 0) return;
    if (place.start + place.length > this.#size) throw damaged('a part lies beyond its end');
    if (this.#places.push(place) > MAX_PLACES) throw beyondLimit('200,000 separate parts to keep');
  }
}
