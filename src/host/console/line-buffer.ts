import type { LogLine } from '../logs/log-line.ts';

export const MAX_LINES = 1000;
const MAX_CHARACTERS = 1024 * 1024;

/** The lines that wait for one reader. When it is full the oldest give way, so that no reader holds a component up. */
export class LineBuffer {
  #lines: LogLine[] = [];
  #characters = 0;
  #skipped = 0;

  add(lines: LogLine[]): void {
    const all = this.#lines.concat(lines);
    for (const { text } of lines) this.#characters += text.length;
    let dropped = 0;
    while (all.length - dropped > MAX_LINES || this.#characters > MAX_CHARACTERS) {
      this.#characters -= (all[dropped++] as LogLine).text.length;
    }
    this.#lines = all.slice(dropped);
    this.#skipped += dropped;
  }

  take(): { lines: LogLine[]; skipped: number } {
    const taken = { lines: this.#lines, skipped: this.#skipped };
    this.#lines = [];
    this.#characters = 0;
    this.#skipped = 0;
    return taken;
  }
}
