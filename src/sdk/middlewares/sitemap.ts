import type { IncomingMessage, ServerResponse } from 'node:http';
import type { SitemapGenerator } from './sitemap/item.ts';
import { Turns } from './sitemap/turns.ts';

export type { SitemapGenerator, SitemapItem, SitemapWriter } from './sitemap/item.ts';

/**
 * Answers with the pages that `generate` writes, or with an index of parts if they are too many for one sitemap.
 *
 * @example app.get('/sitemap.xml', sitemap(async (write) => write({ url: '/about' })));
 */
export function sitemap<Request extends IncomingMessage = IncomingMessage>(
  generate: SitemapGenerator<Request>,
): (req: Request, res: ServerResponse) => Promise<void> {
  if (typeof generate !== 'function') {
    throw new TypeError("sitemap() needs a function, such as (write) => write({ url: '/' })");
  }
  const turns = new Turns();
  return async (req, res) => {
    const { respond } = await import('./sitemap/respond.ts');
    await respond(req, res, (write) => generate(write, req), turns);
  };
}

export default sitemap;
