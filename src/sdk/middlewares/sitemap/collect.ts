import { entryXml } from './entry.ts';
import type { SitemapItem, SitemapWriter } from './item.ts';
import type { Locate } from './locator.ts';
import type { Parts } from './parts.ts';

const TIMEOUT_SECONDS = 60;

export type Generate = (write: SitemapWriter) => unknown;

/** Runs a generator to its end. Rejects if it fails, is late or writes a bad item. */
export async function collect(generate: Generate, locate: Locate, parts: Parts): Promise<void> {
  let position = 0;
  let isOpen = true;
  let badItem: Error | undefined;

  // It never throws: from a stream's callback, that would end the process.
  function write(item: SitemapItem | string): void {
    if (!isOpen || badItem) return;
    position++;
    try {
      parts.add(entryXml(item, locate));
    } catch (cause) {
      const url = typeof item === 'string' ? item : item?.url;
      const name = typeof url === 'string' ? `${position} (${url.slice(0, 200)})` : position;
      badItem = new Error(`Sitemap item ${name} is not valid: ${(cause as Error).message}`, { cause });
    }
  }

  let timer: NodeJS.Timeout | undefined;
  const late = new Promise((_, reject) => {
    const fail = (): void => reject(new Error(`The sitemap's generator did not finish in ${TIMEOUT_SECONDS} seconds`));
    timer = setTimeout(fail, TIMEOUT_SECONDS * 1000).unref();
  });
  try {
    await Promise.race([generate(Object.assign(write, { write })), late]);
  } finally {
    isOpen = false;
    clearTimeout(timer);
  }
  if (badItem) throw badItem;
}
