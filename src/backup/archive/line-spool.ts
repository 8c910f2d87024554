import { appendFileSync, writeFileSync } from 'node:fs';

const BUFFER_LENGTH = 64 * 1024;

/** Gathers lines in a file, since there may be millions. */
export class LineSpool {
  readonly #file: string;
  #buffer = '';

  constructor(file: string) {
    this.#file = file;
    writeFileSync(file, '', { mode: 0o600 });
  }

  add(line: string): void {
    this.#buffer += line;
    if (this.#buffer.length > BUFFER_LENGTH) this.flush();
  }

  /** Gives the file, with every line so far in it. */
  flush(): string {
    appendFileSync(this.#file, this.#buffer);
    this.#buffer = '';
    return this.#file;
  }
}
