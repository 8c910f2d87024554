/** The languages of the pages, each by its own name. */
export const LOCALES = { en: 'English', zh: '简体中文' } as const;

export type Locale = keyof typeof LOCALES;

/** The name that Blocklet front ends use too. */
export const LOCALE_COOKIE = 'nf_lang';

/** `zh-CN` and `ZH_tw` give `zh`. Undefined for a language that the pages lack. */
export function toLocale(tag: string | null | undefined): Locale | undefined {
  const language = tag?.trim().toLowerCase().split(/[-_]/)[0] ?? '';
  return Object.hasOwn(LOCALES, language) ? (language as Locale) : undefined;
}
