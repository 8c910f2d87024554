import { hash } from 'node:crypto';
import type { IncomingMessage, ServerResponse } from 'node:http';
import { env } from '../../env.ts';
import { logger } from '../../logger.ts';
import { rawUrlOf, sendError } from '../http.ts';
import type { PageData, Settings } from './options.ts';
import { cacheKeyOf, PageCache } from './page-cache.ts';
import { cut, loadPageData } from './page-data.ts';
import { pathOf } from './request.ts';
import { type Shell, shellOf } from './shell.ts';
import { type Site, Sites } from './site.ts';
import { type Page, tagsOf } from './tags.ts';
import { TemplateFile } from './template-file.ts';

/** Never rejects, since Express 4 would not notice. */
export type Respond<Request> = (req: Request, res: ServerResponse) => Promise<void>;

export function responder<Request extends IncomingMessage>(settings: Settings<Request>): Respond<Request> {
  const file = new TemplateFile(settings.file, settings.firstBytes);
  const sites = new Sites();
  const shells = new WeakMap<Site, Shell>();
  const cache = settings.cacheTtl > 0 ? new PageCache(settings.cacheTtl) : undefined;

  function shellFor(site: Site): Shell {
    const template = file.current();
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
      const site = await sites.of(req);
      if (res.headersSent) return;
      const shell = shellFor(site);
      const page = pageOf(req, data ?? {}, site, settings.maxLength);
      res.setHeader('cache-control', data ? 'private, no-cache' : 'no-store');
      send(req, res, shell, tagsOf(page, shell.template.own, shell.template.titleStart));
    } catch (error) {
      logger.error(`Cannot make a page from ${settings.file}.`, error);
      if (!res.headersSent) sendError(res, 500, { error: "Cannot make the page. The component's log has the cause" });
    }
  };
}

function pageOf(req: IncomingMessage, data: PageData, { base, logo }: Site, maxLength: number): Page {
  const root = env.appUrl.replace(/\/$/, '');
  const home = `${root}${base}/`;
  // Crawlers resolve no relative address.
  const absolute = (url: string | undefined): string | undefined =>
    url && !URL.canParse(url) && URL.canParse(url, home) ? new URL(url, home).href : url;
  const target = rawUrlOf(req);
  return {
    title: data.title || cut(env.appName, maxLength),
    description: data.description || cut(env.appDescription, maxLength),
    ogImage: absolute(data.ogImage),
    embed: data.embed,
    logo: absolute(logo),
    // A query may hold a token, and without its query the address may be another page's.
    url: root && target[0] === '/' && !target.includes('?') ? root + base + target : undefined,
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
