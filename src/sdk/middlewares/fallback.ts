import type { IncomingMessage, ServerResponse } from 'node:http';
import type { AppRequest } from './express-types.ts';
import { type FallbackOptions, settle } from './fallback/options.ts';
import { asksForPage } from './fallback/request.ts';
import type { Respond } from './fallback/responder.ts';

export type { FallbackOptions, PageData } from './fallback/options.ts';

/**
 * Answers a request for a page with the HTML of a single-page app, filled in for crawlers and link previews.
 * Throws if the file does not exist.
 *
 * @example app.use(fallback('index.html', { root: 'dist', getPageData: (req) => ({ title: titleOf(req.path) }) }));
 */
export function fallback<Request extends IncomingMessage = AppRequest>(
  file: string,
  options: FallbackOptions<Request> = {},
): (req: Request | IncomingMessage, res: ServerResponse, next: () => void) => Promise<void> {
  const settings = settle(file, options);
  let respond: Respond<Request> | undefined;
  return async (req, res, next) => {
    if (!asksForPage(req)) return next();
    if (!respond) {
      const { responder } = await import('./fallback/responder.ts');
      respond ??= responder(settings);
    }
    await respond(req as Request, res);
  };
}

export default fallback;
