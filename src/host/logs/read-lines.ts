import type { Readable } from 'node:stream';

const MAX_LINE_LENGTH = 64 * 1024;

/**
 * Hands over a stream's text as whole lines, and waits for the handler before reading more.
 * Unlike `readline`, it breaks an endless line rather than buffering it.
 */
export async function readLines(stream: Readable, handle: (lines: string[]) => Promise<void> | void): Promise<void> {
  let unfinished = '';
  try {
    for await (const chunk of stream.setEncoding('utf8')) {
      const lines = (unfinished + chunk).split(/\r?\n/);
      unfinished = lines.pop() ?? '';
      if (unfinished.length > MAX_LINE_LENGTH) {
        lines.push(unfinished);
        unfinished = '';
      }
      if (lines.length > 0) await handle(lines);
    }
  } catch {
    // The pipe was cut, which ends the output just as closing it does.
  }
  if (unfinished) await handle([unfinished]);
}
