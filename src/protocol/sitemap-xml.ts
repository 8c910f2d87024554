// What components and the gateway both write of the protocol at sitemaps.org.
export const XML_TYPE = 'application/xml; charset=utf-8';
export const XML_DECLARATION = '<?xml version="1.0" encoding="UTF-8"?>\n';
export const SITEMAP_NAMESPACE = 'http://www.sitemaps.org/schemas/sitemap/0.9';
/** For the pages of a sitemap, and for the sitemaps of an index. */
export const MAX_ENTRIES = 50_000;
/** The query parameter that selects one part of a large sitemap. */
export const PART_PARAMETER = 'part';

const SPECIAL = /[&<>"']|[^ -\ud7ff\ue000-\ufffd\u{10000}-\u{10ffff}]/gu;
// A parser would change white space that is written as it is.
const REFERENCES: Record<string, string> = {
  '&': '&amp;',
  '<': '&lt;',
  '>': '&gt;',
  '"': '&quot;',
  "'": '&apos;',
  '\t': '&#9;',
  '\n': '&#10;',
  '\r': '&#13;',
};

/** For content and attributes. Drops the characters that XML 1.0 cannot hold. */
export function escapeXml(text: string): string {
  return text.replace(SPECIAL, (character) => REFERENCES[character] ?? '');
}

export function sitemapIndex(escapedUrls: string[]): string {
  const entries = escapedUrls.map((url) => `<sitemap><loc>${url}</loc></sitemap>\n`).join('');
  return `${XML_DECLARATION}<sitemapindex xmlns="${SITEMAP_NAMESPACE}">\n${entries}</sitemapindex>\n`;
}
