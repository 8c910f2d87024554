// Completes a page's data with what is known of the app.
import type { IncomingMessage } from 'node:http';
import { env } from '../../env.ts';
import { rawUrlOf } from '../http.ts';
import type { PageData } from './options.ts';
import { cut } from './page-data.ts';
import type { Site } from './site.ts';
import type { Page } from './tags.ts';

export interface Defaults {
  title: string;
  description: string;
  /** The app's URL, without a final slash. */
  root: string;
}

export function currentDefaults(maxLength: number): Defaults {
  return {
    title: cut(env.appName, maxLength),
    description: cut(env.appDescription, maxLength),
    root: env.appUrl.replace(/\/$/, ''),
  };
}

export function pageOf(req: IncomingMessage, data: PageData, { base, logo }: Site, defaults: Defaults): Page {
  const home = defaults.root + base;
  const target = rawUrlOf(req);
  return {
    title: data.title || defaults.title,
    description: data.description || defaults.description,
    ogImage: absolute(data.ogImage, home),
    embed: data.embed,
    logo: absolute(logo, home),
    // A query may hold a token, and without its query the address may be another page's.
    url: defaults.root && target[0] === '/' && !target.includes('?') ? home + target : undefined,
  };
}

/** Crawlers resolve no relative address. */
function absolute(url: string | undefined, home: string): string | undefined {
  if (!url || URL.canParse(url)) return url;
  return URL.parse(url, `${home}/`)?.href ?? url;
}
