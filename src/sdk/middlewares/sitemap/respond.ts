// Nothing is sent until the generator has finished, so a failure is never a 200.
import type { IncomingMessage, ServerResponse } from 'node:http';
import { finished } from 'node:stream/promises';
import type { Turns } from '../../../http/turns.ts';
import { PART_PARAMETER, sitemapIndex, XML_TYPE } from '../../../protocol/sitemap-xml.ts';
import { env } from '../../env.ts';
import { logger } from '../../logger.ts';
import { getComponentMountPoint } from '../../urls.ts';
import { queryValue, rawUrlOf, sendError } from '../http.ts';
import { collect, type Generate } from './collect.ts';
import { locator } from './locator.ts';
import { Parts } from './parts.ts';

const SEND_TIMEOUT_MS = 120_000;

export async function respond(
  req: IncomingMessage,
  res: ServerResponse,
  generate: Generate,
  turns: Turns,
): Promise<void> {
  if (turns.isFull) {
    res.setHeader('retry-after', 10);
    return sendError(res, 503, { error: 'Too many requests are waiting for the sitemap. Try again later' });
  }
  try {
    await turns.take(async () => {
      if (res.destroyed) return;
      const document = await documentFor(req, generate);
      if (document) await send(res, document);
      else sendError(res, 404, { error: 'The sitemap has no such part' });
    });
  } catch (error) {
    logger.error('Cannot make the sitemap:', error);
    if (!res.headersSent) sendError(res, 500, { error: "Cannot make the sitemap. The component's log has the cause" });
  }
}

async function documentFor(req: IncomingMessage, generate: Generate): Promise<Buffer[] | undefined> {
  const part = queryValue(req, PART_PARAMETER);
  if (part && !/^[1-9]\d*$/.test(part)) return undefined;
  const mountPoint = getComponentMountPoint(env.componentDid) || String(req.headers['x-path-prefix'] ?? '/');
  const locate = locator(env.appUrl, mountPoint);
  const parts = new Parts(Number(part ?? 1));
  await collect(generate, locate, parts);

  if (part) return Number(part) <= parts.count ? parts.keptDocument() : undefined;
  if (parts.count === 1) return parts.keptDocument();
  // The query stays, because the generator may read it.
  const { pathname, searchParams } = new URL(rawUrlOf(req), env.appUrl);
  const urls = Array.from({ length: parts.count }, (_, index) => {
    searchParams.set(PART_PARAMETER, String(index + 1));
    return locate(`${pathname}?${searchParams}`);
  });
  return [Buffer.from(sitemapIndex(urls))];
}

/** Resolves when the chunks have left memory. */
async function send(res: ServerResponse, chunks: Buffer[]): Promise<void> {
  if (res.destroyed) return;
  const length = chunks.reduce((sum, chunk) => sum + chunk.length, 0);
  res.writeHead(200, { 'content-type': XML_TYPE, 'content-length': length });
  for (const chunk of chunks) res.write(chunk);
  const timer = setTimeout(() => res.destroy(), SEND_TIMEOUT_MS).unref();
  // A client that leaves early is no failure.
  await finished(res.end()).catch(() => undefined);
  clearTimeout(timer);
}
