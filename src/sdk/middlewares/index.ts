import { auth } from './auth.ts';
import component from './component.ts';
import { csrf } from './csrf.ts';
import { fallback } from './fallback.ts';
import { session } from './session.ts';
import { sitemap } from './sitemap.ts';
import { user } from './user.ts';

export type { AuthOptions } from './auth.ts';
export type { CsrfOptions } from './csrf.ts';
export type { FallbackOptions, PageData } from './fallback.ts';
export type { Middleware, SdkRequest, SessionUser } from './http.ts';
export type { SessionOptions } from './session.ts';
export type { SitemapGenerator, SitemapItem, SitemapWriter } from './sitemap.ts';
export { auth, component, csrf, fallback, session, sitemap, user };

export default { auth, component, csrf, fallback, session, sitemap, user };
