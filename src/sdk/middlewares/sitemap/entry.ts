// Writes one <url>. Elements stand in the order that the schemas demand.
import { escapeXml } from '../../../protocol/sitemap-xml.ts';
import { isoTime } from './iso-time.ts';
import type { Moment, SitemapImage, SitemapItem, SitemapNews, SitemapVideo } from './item.ts';
import type { Locate } from './locator.ts';

const FREQUENCIES = ['always', 'hourly', 'daily', 'weekly', 'monthly', 'yearly', 'never'];
const W3C_DATE = /^\d{4}-\d\d-\d\d(?:T\d\d:\d\d:\d\d(?:\.\d+)?(?:Z|[+-]\d\d:\d\d))?$/;

export function entryXml(given: SitemapItem | string, locate: Locate): string {
  const item: SitemapItem = typeof given === 'string' ? { url: given } : given;
  if (typeof item?.url !== 'string') throw new TypeError("it needs a url, as in write({ url: '/about' })");
  const { changefreq, priority } = item;
  if (changefreq && !FREQUENCIES.includes(changefreq)) {
    throw new RangeError(`changefreq must be one of ${FREQUENCIES.join(', ')}`);
  }
  let xml = `<url><loc>${locate(item.url)}</loc>${date('lastmod', item.lastmod)}`;
  if (changefreq) xml += `<changefreq>${changefreq}</changefreq>`;
  if (isGiven(priority)) {
    if (!(priority >= 0 && priority <= 1)) throw new RangeError('priority must be a number from 0 to 1');
    xml += `<priority>${Math.round(priority * 1e4) / 1e4}</priority>`;
  }
  if (item.img) for (const image of [item.img].flat()) xml += imageXml(image, locate);
  if (item.video) for (const video of [item.video].flat()) xml += videoXml(video, locate);
  if (item.links) for (const { lang, url } of item.links) xml += alternate(locate(url), lang);
  if (item.androidLink) xml += alternate(escapeXml(item.androidLink));
  if (item.news) xml += newsXml(item.news);
  return `${xml}</url>\n`;
}

function imageXml(given: SitemapImage | string, locate: Locate): string {
  const image: SitemapImage = typeof given === 'string' ? { url: given } : given;
  return parent('image:image', [
    `<image:loc>${locate(image.url)}</image:loc>`,
    text('image:caption', image.caption),
    text('image:geo_location', image.geoLocation),
    text('image:title', image.title),
    image.license ? `<image:license>${locate(image.license)}</image:license>` : '',
  ]);
}

function videoXml(video: SitemapVideo, locate: Locate): string {
  const embed = video['player_loc:allow_embed'];
  const player =
    attribute('autoplay', video['player_loc:autoplay']) +
    attribute('allow_embed', typeof embed === 'boolean' ? (embed ? 'yes' : 'no') : embed);
  return parent('video:video', [
    `<video:thumbnail_loc>${locate(video.thumbnail_loc)}</video:thumbnail_loc>`,
    text('video:title', video.title),
    text('video:description', video.description),
    video.content_loc ? `<video:content_loc>${locate(video.content_loc)}</video:content_loc>` : '',
    video.player_loc ? `<video:player_loc${player}>${locate(video.player_loc)}</video:player_loc>` : '',
    text('video:duration', video.duration),
    date('video:publication_date', video.publication_date),
    ...[video.tag].flat().map((tag) => text('video:tag', tag)),
  ]);
}

function newsXml(news: SitemapNews): string {
  if (!news.publication) throw new TypeError('news needs a publication with a name and a language');
  const { name, language } = news.publication;
  return parent('news:news', [
    parent('news:publication', [text('news:name', name), text('news:language', language)]),
    text('news:genres', news.genres),
    date('news:publication_date', news.publication_date),
    text('news:title', news.title),
    text('news:keywords', news.keywords),
    text('news:stock_tickers', news.stock_tickers),
  ]);
}

function alternate(escapedUrl: string, lang?: string): string {
  return `<xhtml:link rel="alternate"${attribute('hreflang', lang)} href="${escapedUrl}"/>`;
}

function date(name: string, value: Moment | undefined): string {
  if (!isGiven(value)) return '';
  const moment = value instanceof Date ? value : new Date(value);
  if (Number.isNaN(moment.getTime())) throw new RangeError(`${name} must be a date, such as 2024-05-31`);
  return `<${name}>${typeof value === 'string' && W3C_DATE.test(value) ? value : isoTime(moment)}</${name}>`;
}

function parent(name: string, children: string[]): string {
  return `<${name}>${children.join('')}</${name}>`;
}

function text(name: string, value: unknown): string {
  return isGiven(value) ? `<${name}>${escapeXml(String(value))}</${name}>` : '';
}

function attribute(name: string, value: unknown): string {
  return isGiven(value) ? ` ${name}="${escapeXml(String(value))}"` : '';
}

function isGiven<T>(value: T): value is NonNullable<T> {
  return value !== undefined && value !== null && value !== '';
}
