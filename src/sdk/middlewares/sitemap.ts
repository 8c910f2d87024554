import type { IncomingMessage, ServerResponse } from 'node:http';
import { Turns } from '../../http/turns.ts';
import type { AppRequest } from './express-types.ts';
import type { SitemapGenerator } from './sitemap/item.ts';

export type { SitemapGenerator, SitemapItem, SitemapWriter } from './sitemap/item.ts';

/** Each request may hold a whole sitemap in memory. */
const MAX_ACTIVE = 4;
const MAX_WAITING = 100;

/**
 * Answers with the pages that `generate` writes, or with an index of parts if they are too many for one sitemap.
 *
 * @example app.get('/sitemap.xml', sitemap(async (write) => write({ url: '/about' })));
 */
export function sitemap<Request extends IncomingMessage = AppRequest>(
  generate: SitemapGenerator<Request>,
): (req: Request | IncomingMessage, res: ServerResponse) => Promise<void> {
  if (typeof generate !== 'function') {
    throw new TypeError("sitemap() needs a function, such as (write) => write({ url: '/' })");
  }
  const turns = new Turns(MAX_ACTIVE, MAX_WAITING);
  return async (req, res) => {
    const { respond } = await import('./sitemap/respond.ts');
    await respond(req, res, (write) => generate(write, req as Request), turns);
  };
}

export default sitemap;
