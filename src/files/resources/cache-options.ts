import ms, { type StringValue } from 'ms';
import type { HeaderOptions } from '../server/file-headers.ts';

export interface CacheOptions {
  /** Milliseconds, or a text such as `'7d'`. Default: `'365d'`. */
  maxAge?: string | number;
  /** Tells browsers not to revalidate until `maxAge` is over. Default: true. */
  immutable?: boolean;
  /** Default: true. */
  etag?: boolean;
  /** Default: true. */
  lastModified?: boolean;
}

// Caches read any greater age as this one (RFC 9111, section 1.2.2).
const MAX_SECONDS = 2 ** 31;

export function cacheHeaders({ maxAge = '365d', immutable = true, etag, lastModified }: CacheOptions): HeaderOptions {
  const milliseconds = typeof maxAge === 'string' && maxAge ? ms(maxAge as StringValue) : maxAge;
  if (typeof milliseconds !== 'number' || !(milliseconds >= 0)) {
    throw new TypeError(`maxAge must be a number of milliseconds or a text such as '7d', but is '${maxAge}'.`);
  }
  const seconds = Math.min(Math.floor(milliseconds / 1000), MAX_SECONDS);
  return { cacheControl: `public, max-age=${seconds}${immutable && seconds ? ', immutable' : ''}`, etag, lastModified };
}
