import { readFileSync, statSync } from 'node:fs';
import { decodeText } from '../../../manifest/decode-text.ts';
import { logger } from '../../logger.ts';
import { parseTemplate, type Template } from './template.ts';

// Two writes within one tick of the file system's clock get the same times.
const CLOCK_TICK_MS = 20;

/** Follows a template on disk. While a build has taken it away, the last one stays in use. */
export class TemplateFile {
  readonly #file: string;
  #template: Template | undefined;
  #stamp = '';
  #isFailing = false;

  constructor(file: string) {
    this.#file = file;
  }

  current(): Template {
    try {
      const template = this.#read();
      this.#isFailing = false;
      return template;
    } catch (error) {
      if (!this.#template) throw error;
      if (!this.#isFailing) logger.warn(`Cannot read ${this.#file}, so its last contents stay in use.`, error);
      this.#isFailing = true;
      return this.#template;
    }
  }

  #read(): Template {
    // The change time, because a build or a package can give new contents the old size and modification time.
    const { ino, size, ctimeMs } = statSync(this.#file);
    const stamp = `${ino} ${size} ${ctimeMs}`;
    if (this.#template && stamp === this.#stamp) return this.#template;
    const isSettled = Math.abs(Date.now() - ctimeMs) > CLOCK_TICK_MS;
    this.#template = parseTemplate(decode(readFileSync(this.#file)));
    this.#stamp = isSettled ? stamp : '';
    return this.#template;
  }
}

/** Bytes that are not Unicode are read as a browser reads them: in the declared encoding, or else in Windows-1252. */
function decode(bytes: Buffer): string {
  const text = decodeText(bytes);
  if (text !== undefined) return text;
  const declared = /<meta\s[^>]*charset\s*=\s*["']?([\w-]+)/i.exec(bytes.toString('latin1', 0, 1024))?.[1];
  return new TextDecoder(declared ?? 'windows-1252').decode(bytes);
}
