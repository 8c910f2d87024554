import { type NavigationItem, SECTIONS, type Sections } from './types.ts';

/** Groups items by section, and makes every `role` a list. Null when there are none. */
export function parseNavigation(navigation: readonly NavigationItem[] | null | undefined): Sections | null {
  if (!navigation?.length) return null;
  const items = navigation.map(withRoleList);
  const itemsIn = (name: string): NavigationItem[] =>
    items.filter(({ section }) => [section || 'header'].flat().includes(name));
  return Object.fromEntries(SECTIONS.map((name) => [name, itemsIn(name)])) as Sections;
}

/** Drops the items that lead nowhere: those without a link or a child that is kept. */
export function filterValidNavItems<Item extends { link?: unknown; items?: Item[] }>(
  navigation: readonly Item[] = [],
): Item[] {
  return navigation.flatMap((item) => {
    const items = filterValidNavItems(item.items ?? []);
    if (!item.link && items.length === 0) return [];
    return item.items ? { ...item, items } : item;
  });
}

function withRoleList(item: NavigationItem): NavigationItem {
  const { role, items } = item;
  return { ...item, ...(role && { role: [role].flat() }), ...(items && { items: items.map(withRoleList) }) };
}
