/**
 * The items that a user may see. Without a role, the user is a `guest`. Roles have no hierarchy, and a group goes
 * with its last child.
 */
export function filterNavByRole<Item extends { role?: string | string[]; items?: Item[] }>(
  navigation: readonly Item[] | null | undefined,
  userRole?: string | null,
): Item[] {
  return (navigation ?? []).flatMap((item) => {
    if (item.role && ![item.role].flat().includes(userRole || 'guest')) return [];
    if (!item.items?.length) return { ...item, ...(item.items && { items: undefined }) };
    const items = filterNavByRole(item.items, userRole);
    return items.length > 0 ? { ...item, items } : [];
  });
}
