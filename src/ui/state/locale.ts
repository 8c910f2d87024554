import { findLanguage } from '../navigation/localize.ts';
import { keepCookie, readCookie } from './cookies.ts';
import { useAddress } from './location.ts';
import { type BlockletMeta, type Language, useMeta } from './meta.ts';
import { useUiOptions } from './provider.tsx';
import { createStore, useInBrowser } from './store.ts';

export interface Locale {
  /** The code of one of `languages`. */
  locale: string;
  defaultLocale: string;
  languages: Language[];
  /** Switches the whole page at once, and is remembered. */
  changeLocale(code: string): void;
}

const COOKIE = 'nf_lang';
const LANGUAGES = [
  { code: 'en', name: 'English' },
  { code: 'zh', name: '简体中文' },
];

const chosen = createStore<string | undefined>(undefined);

/** The language: that of `?locale=`, the cookie, the browser, or the app's first. */
export function useLocale(meta?: BlockletMeta): Locale {
  const offered = useMeta(meta).languages;
  const languages = offered?.length ? offered : LANGUAGES;
  const codes = languages.map(({ code }) => code);
  const wishes = [
    new URLSearchParams(/\?[^#]*/.exec(useAddress())?.[0]).get('locale'),
    chosen.useValue(),
    useInBrowser(() => readCookie(COOKIE)),
    useUiOptions().locale,
    ...(useInBrowser(() => navigator.languages.join())?.split(',') ?? []),
  ];
  const defaultLocale = codes[0] ?? 'en';
  return { locale: findLanguage(codes, wishes) ?? defaultLocale, defaultLocale, languages, changeLocale };
}

function changeLocale(code: string): void {
  keepCookie(COOKIE, encodeURIComponent(code));
  const url = new URL(location.href);
  if (url.searchParams.has('locale')) {
    url.searchParams.set('locale', code);
    history.replaceState(history.state, '', url);
  }
  document.documentElement.lang = code;
  chosen.set(code);
}
