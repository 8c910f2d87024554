import { safeLink } from './safe-link.ts';
import type { Localized, LocalizedItem, NavigationItem } from './types.ts';

export interface LocalizeOptions<Navigation> {
  navigation: Navigation;
  /** `en` if absent. */
  locale?: string;
  defaultLocale?: string;
  /** Has no effect. */
  section?: string;
}

type Input = readonly NavigationItem[] | null | undefined;
type Output<Navigation> = Navigation extends null | undefined ? Navigation : LocalizedItem[];

/** A copy with `title`, `description` and `link` in one language. A link that would run script is taken out. */
export function getLocalizedNavigation<Navigation extends Input>(
  options: LocalizeOptions<Navigation>,
): Output<Navigation>;
export function getLocalizedNavigation(navigation: readonly NavigationItem[], locale?: string): LocalizedItem[];
export function getLocalizedNavigation(first: LocalizeOptions<Input> | Input, second?: string): unknown {
  const options = (
    !first || Array.isArray(first) ? { navigation: first, locale: second } : first
  ) as LocalizeOptions<Input>;
  const { navigation, locale, defaultLocale } = options;
  if (!navigation) return navigation;
  const pick = (value: Localized | undefined): string | undefined => localize(value, locale, defaultLocale);
  const localizeItem = ({ title, description, link, items, ...rest }: NavigationItem): LocalizedItem => ({
    ...rest,
    title: pick(title) ?? '',
    ...(description && { description: pick(description) }),
    ...(link && { link: safeLink(pick(link)), _rawLink: link }),
    ...(items && { items: items.map(localizeItem) }),
  });
  return navigation.map(localizeItem);
}

/** Tries `zh-CN`, then `zh`, then the default language, then `en`, then whatever there is. */
export function localize(value: Localized | undefined, locale = 'en', defaultLocale = 'en'): string | undefined {
  if (typeof value !== 'object' || value === null) return value ?? undefined;
  const codes = Object.keys(value).filter((code) => value[code]);
  const code = findLanguage(codes, [locale, defaultLocale, 'en']) ?? codes[0];
  return code === undefined ? undefined : value[code];
}

/** The offered code for the first wish that can be met: exactly, by its language alone, or by another region. */
export function findLanguage(offered: string[], wishes: readonly (string | null | undefined)[]): string | undefined {
  for (const wish of wishes) {
    if (!wish) continue;
    const found =
      offered.find((code) => tagOf(code) === tagOf(wish)) ??
      offered.find((code) => tagOf(code) === languageOf(wish)) ??
      offered.find((code) => languageOf(code) === languageOf(wish));
    if (found) return found;
  }
  return undefined;
}

function tagOf(code: string): string {
  return code.toLowerCase().replaceAll('_', '-');
}

function languageOf(code: string): string {
  return tagOf(code).replace(/-.*/, '');
}
