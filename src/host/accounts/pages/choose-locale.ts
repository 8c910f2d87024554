import type { IncomingHttpHeaders } from 'node:http';
import { parse } from 'cookie';
import { LOCALE_COOKIE, type Locale, toLocale } from './locales.ts';

/** The first that the pages have of `?locale=`, the cookie and the browser's languages. */
export function chooseLocale(query: URLSearchParams, headers: IncomingHttpHeaders): Locale {
  const wishes = [
    query.get('locale'),
    parse(headers.cookie ?? '')[LOCALE_COOKIE],
    ...acceptedLanguages(headers['accept-language'] ?? ''),
  ];
  return wishes.map(toLocale).find(Boolean) ?? 'en';
}

function acceptedLanguages(header: string): string[] {
  return header
    .split(',')
    .map((range) => range.split(/;\s*q=/i))
    .map(([tag = '', weight = '1']) => ({ tag, weight: Number(weight) }))
    .filter(({ weight }) => weight > 0)
    .sort((a, b) => b.weight - a.weight)
    .map(({ tag }) => tag);
}
