import type { AppRequest } from '../express-types.ts';

export type Moment = Date | string | number;

export interface SitemapImage {
  url: string;
  caption?: string;
  title?: string;
  geoLocation?: string;
  license?: string;
}

export interface SitemapVideo {
  thumbnail_loc: string;
  title: string;
  description: string;
  content_loc?: string;
  player_loc?: string;
  'player_loc:autoplay'?: string;
  'player_loc:allow_embed'?: string | boolean;
  /** In seconds. */
  duration?: number;
  publication_date?: Moment;
  tag?: string | string[];
}

export interface SitemapNews {
  publication: { name: string; language: string };
  publication_date: Moment;
  title: string;
  genres?: string;
  keywords?: string;
  stock_tickers?: string;
}

export interface SitemapItem {
  /** An absolute URL, or a path within the component. */
  url: string;
  lastmod?: Moment;
  changefreq?: 'always' | 'hourly' | 'daily' | 'weekly' | 'monthly' | 'yearly' | 'never';
  /** From 0 to 1. */
  priority?: number;
  img?: string | SitemapImage | (string | SitemapImage)[];
  video?: SitemapVideo | SitemapVideo[];
  links?: { lang: string; url: string }[];
  androidLink?: string;
  news?: SitemapNews;
}

export interface SitemapWriter {
  (item: SitemapItem | string): void;
  write(item: SitemapItem | string): void;
}

export type SitemapGenerator<Request = AppRequest> = (write: SitemapWriter, req: Request) => unknown;
