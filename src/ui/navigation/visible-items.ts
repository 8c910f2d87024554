import { getLocalizedNavigation } from './localize.ts';
import { filterValidNavItems, parseNavigation } from './parse.ts';
import { filterNavByRole } from './roles.ts';
import type { LocalizedItem, NavigationItem, Section } from './types.ts';

export interface Viewer {
  locale: string;
  defaultLocale?: string;
  /** Absent for a signed-out visitor. */
  role?: string;
}

/** The whole pipeline: what one viewer sees in one section. */
export function visibleItems(
  navigation: NavigationItem[] | undefined,
  section: Section,
  viewer: Viewer,
): LocalizedItem[] {
  const localized = getLocalizedNavigation({ ...viewer, navigation: parseNavigation(navigation)?.[section] ?? [] });
  return filterValidNavItems(filterNavByRole(localized, viewer.role));
}

/** For a menu with one level, where a group gives up its children. */
export function leavesOf(items: LocalizedItem[]): LocalizedItem[] {
  return items.flatMap((item) => (item.items?.length ? leavesOf(item.items) : item));
}
