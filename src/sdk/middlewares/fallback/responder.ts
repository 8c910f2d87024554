import { hash } from 'node:crypto';
import type { IncomingMessage, ServerResponse } from 'node:http';
import { logger } from '../../logger.ts';
import { appState } from '../../state/app-state.ts';
import { sendError } from '../http.ts';
import { oncePerTurn } from './once-per-turn.ts';
import type { PageData, Settings } from './options.ts';
import { currentDefaults, pageOf } from './page.ts';
import { cacheKeyOf, PageCache } from './page-cache.ts';
import { loadPageData } from './page-data.ts';
import { pathOf } from './request.ts';
import { type Shell, shellOf } from './shell.ts';
import { type Site, Sites } from './site.ts';
import { tagsOf } from './tags.ts';
import type { Template } from './template.ts';
import { TemplateFile } from './template-file.ts';

/** Never rejects, since Express 4 would not notice. */
export type Respond<Request> = (req: Request, res: ServerResponse) => Promise<void>;

export function responder<Request extends IncomingMessage>(settings: Settings<Request>): Respond<Request> {
  const file = new TemplateFile(settings.file, settings.firstBytes);
  const sites = new Sites();
  const shells = new WeakMap<Site, Shell>();
  const cache = settings.cacheTtl > 0 ? new PageCache(settings.cacheTtl) : undefined;
  // Each of these looks at the disk, which would cost a busy server more than making the page.
  const current = oncePerTurn(() => ({
    state: appState(),
    template: file.current(),
    defaults: currentDefaults(settings.maxLength),
  }));

  function shellFor(site: Site, template: Template): Shell {
    const known = shells.get(site);
    if (known?.template === template) return known;
    const shell = shellOf(template, site, settings.injectBlockletJs);
    shells.set(site, shell);
    return shell;
  }

  /** Undefined if getPageData failed. */
  async function dataFor(req: Request, res: ServerResponse): Promise<PageData | undefined> {
    const key = cache ? cacheKeyOf(req) : '';
    const cached = cache?.get(key);
    if (cache) res.setHeader('x-cache', cached ? 'HIT' : 'MISS');
    if (cached) return cached;
    try {
      const data = await loadPageData(req, settings);
      // A hit would skip the function, and so lose the status or the redirect that it gave.
      if (res.statusCode === 200 && !res.headersSent) cache?.set(key, data);
      return data;
    } catch (error) {
      logger.error('getPageData failed, so this page has the default title and description:', pathOf(req), error);
      return undefined;
    }
  }

  return async (req, res) => {
    try {
      const data = await dataFor(req, res);
      const { state, template, defaults } = await current();
      const site = await sites.of(req, state);
      if (res.headersSent) return;
      const shell = shellFor(site, template);
      const page = pageOf(req, data ?? {}, site, defaults);
      res.setHeader('cache-control', data ? 'private, no-cache' : 'no-store');
      send(req, res, shell, tagsOf(page, template.own, template.titleStart));
    } catch (error) {
      logger.error(`Cannot make a page from ${settings.file}.`, error);
      if (!res.headersSent) sendError(res, 500, { error: "Cannot make the page. The component's log has the cause" });
    }
  };
}

function send(req: IncomingMessage, res: ServerResponse, { before, after, digest }: Shell, tags: string): void {
  const etag = `"${hash('sha256', digest + tags, 'base64url').slice(0, 22)}"`;
  res.setHeader('etag', etag);
  res.appendHeader('vary', 'Accept');
  const known = req.headers['if-none-match'];
  if (res.statusCode === 200 && (known === '*' || known?.includes(etag))) return void res.writeHead(304).end();
  const body = Buffer.concat([before, Buffer.from(tags), after]);
  res.setHeader('content-type', 'text/html; charset=utf-8');
  res.setHeader('content-length', body.length);
  res.end(req.method === 'HEAD' ? undefined : body);
}
