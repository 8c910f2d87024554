import { randomUUID } from 'node:crypto';
import { mkdirSync, writeFileSync } from 'node:fs';
import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { HostError, messageOf } from '../host-error.ts';
import { within } from '../supervisor/within.ts';

const READ_WAIT_MS = 500;

/**
 * Tells a shared folder from a copy of it. Each host writes a new mark into the folder when it starts,
 * so hosts that go on reading different marks have different folders.
 */
export class FolderMark {
  readonly #file: string;
  #mark: string = randomUUID();
  #reading: Promise<unknown> | undefined;

  constructor(dir: string) {
    this.#file = join(dir, '.shared-mark');
    try {
      mkdirSync(dir, { recursive: true, mode: 0o700 });
      writeFileSync(this.#file, this.#mark);
    } catch (error) {
      throw new HostError(
        `Cannot write to the components' folder (${messageOf(error)}). Let this user write to ${dir}.`,
      );
    }
  }

  /** A network folder that hangs holds up one read, and no caller. */
  async read(): Promise<string> {
    this.#reading ??= readFile(this.#file, 'utf8')
      .catch(() => '')
      .then((text) => {
        this.#mark = text.slice(0, 64);
        this.#reading = undefined;
      });
    await within(READ_WAIT_MS, this.#reading);
    return this.#mark;
  }
}
