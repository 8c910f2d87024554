// Holds page data and not HTML, so that a new template or setting shows at once.
import { hash } from 'node:crypto';
import { rawUrlOf, type SdkRequest } from '../http.ts';
import type { PageData } from './options.ts';

const MAX_PAGES = 1000;
const MAX_PAGE_LENGTH = 8192;
// The whole Cookie header, since an app may keep a login of its own there.
const KEY_HEADERS = [
  'cookie',
  'authorization',
  'x-user-did',
  'x-user-role',
  'host',
  'x-path-prefix',
  'accept-language',
];

export function cacheKeyOf(req: SdkRequest): string {
  const parts = [rawUrlOf(req), req.user?.did, req.user?.role, ...KEY_HEADERS.map((name) => req.headers[name])];
  return hash('sha256', JSON.stringify(parts), 'base64');
}

/** When it is full, the page that was stored first goes. */
export class PageCache {
  readonly #ttl: number;
  readonly #pages = new Map<string, { json: string; expiresAt: number }>();

  constructor(ttl: number) {
    this.#ttl = ttl;
  }

  get(key: string): PageData | undefined {
    const page = this.#pages.get(key);
    return page && performance.now() < page.expiresAt ? JSON.parse(page.json) : undefined;
  }

  set(key: string, data: PageData): void {
    this.#pages.delete(key);
    // A copy, because a string that was cut keeps the whole original in memory.
    const json = JSON.stringify(data);
    if (json.length > MAX_PAGE_LENGTH) return;
    if (this.#pages.size >= MAX_PAGES) this.#pages.delete(this.#pages.keys().next().value as string);
    this.#pages.set(key, { json, expiresAt: performance.now() + this.#ttl });
  }
}
