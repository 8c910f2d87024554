import { keepCookie, readCookie } from '../../../../ui/state/cookies.ts';
import { LOCALE_COOKIE, type Locale, toLocale } from '../locales.ts';
import { pageData } from './page.ts';
import { en, type Text } from './text/en.ts';
import { zh } from './text/zh.ts';

const TEXTS: Record<Locale, Text> = { en, zh };

export const text = TEXTS[pageData.locale];

export function switchLanguage(locale: Locale): void {
  keepCookie(LOCALE_COOKIE, locale);
  if (locale === pageData.locale) return;
  const url = new URL(location.href);
  if (url.searchParams.has('locale')) url.searchParams.set('locale', locale);
  history.replaceState(null, '', url);
  location.reload();
}

/** A user's language follows them to a browser in which none has been chosen. */
export function adoptLanguage(tag: string): void {
  const locale = toLocale(tag);
  if (locale && !readCookie(LOCALE_COOKIE)) keepCookie(LOCALE_COOKIE, locale);
}

/** A custom role is shown as it is written. */
export function roleName(role: string): string {
  return new Map(Object.entries(text.roles)).get(role) ?? role;
}

export function formatDate(time: string): string {
  return new Date(time).toLocaleDateString(pageData.locale, { dateStyle: 'medium' });
}
