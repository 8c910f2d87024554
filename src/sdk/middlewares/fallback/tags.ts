// The tags that describe a page.
import type { PageData } from './options.ts';

const META_NAMES = [
  'description',
  'og:title',
  'og:description',
  'og:type',
  'og:url',
  'og:image',
  'twitter:card',
  'twitter:title',
  'twitter:description',
  'twitter:image',
] as const;
// These describe the template's image, so they go when that is replaced.
const IMAGE_DETAILS = [
  'og:image:url',
  'og:image:secure_url',
  'og:image:type',
  'og:image:width',
  'og:image:height',
  'og:image:alt',
  'twitter:image:alt',
] as const;
const ALL_METAS = [...META_NAMES, ...IMAGE_DETAILS];
const TAG_NAMES = new Set<string>(['title', 'embed', ...ALL_METAS]);

export type TagName = (typeof ALL_METAS)[number] | 'title' | 'embed';
type Values = Partial<Record<TagName, string>>;

export interface Page extends PageData {
  url?: string;
  logo?: string;
}

// A parser would turn a carriage return into a line feed. NUL has no form in HTML, and its reference gives U+FFFD.
const SPECIAL = /[&<>"\r\0]/g;
const REFERENCES: Record<string, string> = { '&': '&amp;', '<': '&lt;', '>': '&gt;', '"': '&quot;' };

/** For content, and for attributes in double quotes. */
export function escapeHtml(text: string): string {
  return text.replace(SPECIAL, (character) => REFERENCES[character] ?? `&#${character.charCodeAt(0)};`);
}

export function isTagName(name: string): name is TagName {
  return TAG_NAMES.has(name);
}

/** @param own The template's values, which stand where the page has none. */
export function tagsOf(page: Page, own: Values, titleStart: string): string {
  const values = valuesOf(page, own);
  let tags = values.title === undefined ? '' : `\n${titleStart}${escapeHtml(values.title)}</title>`;
  for (const name of ALL_METAS) {
    const value = values[name];
    if (!value) continue;
    // The marker lets React Helmet replace the tag in the browser, where it would otherwise add a second.
    tags += `\n<meta ${name.startsWith('og:') ? 'property' : 'name'}="${name}" content="${escapeHtml(value)}" data-react-helmet="true">`;
  }
  if (values.embed) {
    tags += `\n<link rel="blocklet-open-embed" type="application/json" href="${escapeHtml(values.embed)}">`;
  }
  return tags;
}

function valuesOf({ title, description, ogImage, embed, url, logo }: Page, own: Values): Values {
  const image = ogImage || own['og:image'] || logo;
  const values: Values = {
    title: title || own.title,
    embed: embed || own.embed,
    description: description || own.description,
    'og:title': title || own['og:title'] || own.title,
    'og:description': description || own['og:description'] || own.description,
    'og:type': own['og:type'] || 'website',
    'og:url': url,
    'og:image': image,
    'twitter:card': own['twitter:card'] || 'summary_large_image',
    'twitter:title': title || own['twitter:title'],
    'twitter:description': description || own['twitter:description'],
    'twitter:image': ogImage || own['twitter:image'] || image,
  };
  if (!ogImage) for (const name of IMAGE_DETAILS) values[name] = own[name];
  return values;
}
