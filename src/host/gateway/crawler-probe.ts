// Finds out what a component serves at a path, as an anonymous crawler would see it.
import { createReadStream } from 'node:fs';
import { get, type IncomingMessage } from 'node:http';
import { join } from 'node:path';
import type { Readable } from 'node:stream';
import { findInside } from '../../files/server/find-inside.ts';
import { LOOPBACK } from '../../protocol/service.ts';
import type { Mount } from './mounts.ts';

const TIMEOUT_MS = 20_000;
const MAX_INDEX_LENGTH = 1_000_000;
const INDEX_START = /<sitemapindex[\s>]/;

export interface Probe {
  /** `unknown` for a component that is down or failing. */
  file: 'present' | 'absent' | 'unknown';
  /** If the file is an index: the sitemaps that it lists, still escaped for XML. */
  parts?: string[];
}

export async function probe({ backend, headers }: Mount, path: string, appUrl: string): Promise<Probe> {
  try {
    if (backend.kind === 'down') return { file: 'unknown' };
    if (backend.kind === 'static') {
      const found = findInside(backend.site.root, path.slice(1));
      if (!found?.stats.isFile()) return { file: 'absent' };
      return await read(createReadStream(join(backend.site.root, found.relativePath)));
    }
    const reply = await new Promise<IncomingMessage>((resolve, reject) => {
      const to = { host: LOOPBACK, port: backend.port, path, agent: false, signal: AbortSignal.timeout(TIMEOUT_MS) };
      get({ ...to, headers: ['host', new URL(appUrl).host, ...headers] }, resolve).on('error', reject);
    });
    const status = reply.statusCode ?? 500;
    // A single-page app answers every path with its page.
    const isLabelledHtml = /^text\/html/i.test(reply.headers['content-type'] ?? '');
    if (status === 200) return await read(reply, isLabelledHtml);
    reply.destroy();
    return { file: status >= 500 ? 'unknown' : status >= 400 ? 'absent' : 'present' };
  } catch {
    return { file: 'unknown' };
  }
}

/** Reads an index to its end, and of anything else only the start. */
async function read(body: Readable, isLabelledHtml = false): Promise<Probe> {
  let text = '';
  for await (const chunk of body.setEncoding('utf8')) {
    text += chunk;
    if (text.length > (INDEX_START.test(text) ? MAX_INDEX_LENGTH : 4096)) break;
  }
  // Express labels any string as HTML, a hand-written robots.txt included.
  if (isLabelledHtml && !/^\s*(?:user-agent|sitemap)\s*:|<(?:urlset|sitemapindex)[\s>]/im.test(text))
    return { file: 'absent' };
  if (!INDEX_START.test(text) || !text.includes('</sitemapindex>')) return { file: 'present' };
  const parts = [...text.matchAll(/<loc>([^<]+)<\/loc>/g)].map(([, url = '']) => url.trim());
  return parts.length > 0 ? { file: 'present', parts } : { file: 'present' };
}
