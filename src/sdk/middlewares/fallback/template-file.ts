import { readFileSync, statSync } from 'node:fs';
import { TextDecoder } from 'node:util';
import { decodeText } from '../../../manifest/decode-text.ts';
import { logger } from '../../logger.ts';
import { parseTemplate, type Template } from './template.ts';

// Two writes within one tick of the file system's clock get the same times.
const CLOCK_TICK_MS = 20;
const DEFAULT_LEGACY_ENCODING = 'windows-1252';

/** Follows a template on disk. While a build has taken it away, the last one stays in use. */
export class TemplateFile {
  readonly #file: string;
  #template: Template;
  #stamp = '';
  #isFailing = false;

  constructor(file: string, firstBytes: Buffer) {
    this.#file = file;
    this.#template = parseTemplate(decode(firstBytes));
  }

  current(): Template {
    try {
      this.#refresh();
      this.#isFailing = false;
    } catch (error) {
      if (!this.#isFailing) logger.warn(`Cannot read ${this.#file}, so its last contents stay in use.`, error);
      this.#isFailing = true;
    }
    return this.#template;
  }

  #refresh(): void {
    // The change time, because a build or a package can give new contents the old size and modification time.
    const { ino, size, ctimeMs } = statSync(this.#file);
    const stamp = `${ino} ${size} ${ctimeMs}`;
    if (stamp === this.#stamp) return;
    const isSettled = Math.abs(Date.now() - ctimeMs) > CLOCK_TICK_MS;
    const bytes = readFileSync(this.#file);
    if (bytes.length === 0) throw new Error('The file is empty');
    this.#template = parseTemplate(decode(bytes));
    this.#stamp = isSettled ? stamp : '';
  }
}

/** Bytes that are not Unicode are read as a browser reads them: in the declared encoding, or else in Windows-1252. */
function decode(bytes: Buffer): string {
  // Without `stream`, some versions of Node read Windows-1252 as Latin-1, and lose € and curly quotes.
  return decodeText(bytes) ?? legacyDecoder(bytes).decode(bytes, { stream: true });
}

function legacyDecoder(bytes: Buffer): TextDecoder {
  const declared = /<meta\s[^>]*charset\s*=\s*["']?([\w-]+)/i.exec(bytes.toString('latin1', 0, 1024))?.[1];
  try {
    return new TextDecoder(declared ?? DEFAULT_LEGACY_ENCODING);
  } catch {
    return new TextDecoder(DEFAULT_LEGACY_ENCODING);
  }
}
