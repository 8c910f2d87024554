import type { App, Component } from './app.ts';
import type { Manifest, NavigationItem } from './manifest.ts';
import { didOf } from './names.ts';
import { mountLink } from './navigation-links.ts';

/** The sections that can show a submenu. */
const NESTING_SECTIONS = ['header', 'footer', 'dashboard'];

interface Entry {
  item: NavigationItem;
  owner: Manifest;
  /** The component whose own items become this item's submenu. */
  adopts?: Manifest;
}

/** The menus of the whole app, for `window.blocklet.navigation`: the root's items, then each component's. */
export function mergeNavigation(app: App): NavigationItem[] {
  const others = app.components.filter(({ manifest }) => manifest !== app.manifest);
  const entries = [{ manifest: app.manifest, mountPoint: '/' }, ...others]
    .filter(({ manifest }) => manifest.capabilities.navigation !== false)
    .flatMap(({ manifest, mountPoint }) =>
      manifest.navigation.flatMap((written): Entry[] => {
        const item = resolveItem(written, mountPoint, app);
        const isBareReference = written.component && !written.link && !written.items?.length;
        const target = isBareReference ? findComponent(app, written.component ?? '')?.manifest : undefined;
        return item ? [{ item, owner: manifest, adopts: target === manifest ? undefined : target }] : [];
      }),
    );
  for (const entry of entries) if (entry.adopts) adopt(entry, entries);
  return withoutRepeats(entries);
}

function findComponent({ components }: App, reference: string): Component | undefined {
  return (
    components.find(({ name }) => name === reference) ??
    components.find(({ did, manifest }) => manifest.name === reference || did === didOf(reference))
  );
}

function resolveItem(written: NavigationItem, ownMountPoint: string, app: App): NavigationItem | undefined {
  const { link: writtenLink, items: writtenItems = [], ...item } = written;
  const mountPoint = item.component ? findComponent(app, item.component)?.mountPoint : ownMountPoint;
  if (item.visible === false || mountPoint === undefined) return undefined;
  const items = writtenItems.flatMap((child) => resolveItem(child, mountPoint, app) ?? []);
  const link = mountLink(writtenLink || (item.component && items.length === 0 ? '/' : ''), mountPoint);
  if (!link && items.length === 0) return undefined;
  return { ...item, ...(link && { link }), ...(items.length > 0 && { items }) };
}

/** Moves a component's items under the item that leads to it, in the sections that both are in. */
function adopt({ item: parent, adopts }: Entry, entries: Entry[]): void {
  const sections = sectionsOf(parent);
  if (!sections.every((section) => NESTING_SECTIONS.includes(section))) return;
  const items: NavigationItem[] = [];
  for (const { item, owner } of entries) {
    if (owner !== adopts || !sections.every((section) => sectionsOf(item).includes(section))) continue;
    // Menus have two levels, so a group gives up its children, which stay as restricted as it was.
    for (const { section: _, ...leaf } of item.items ?? [item]) {
      const role = leaf.role?.filter((one) => item.role?.includes(one) ?? true) ?? item.role;
      items.push({ ...leaf, ...(role && { role }) });
    }
    item.section = sectionsOf(item).filter((section) => !sections.includes(section));
  }
  if (items.some(({ link }) => link !== parent.link)) parent.items = items;
}

/** Drops an item from each section where another manifest already offers the same link to the same roles. */
function withoutRepeats(entries: Entry[]): NavigationItem[] {
  const owners = new Map<string, Manifest>();
  const ids = new Map<string, Manifest>();
  const isFirst = (taken: Map<string, Manifest>, key: string, owner: Manifest): boolean => {
    if (!taken.has(key)) taken.set(key, owner);
    return taken.get(key) === owner;
  };
  return entries.flatMap(({ item, owner }) => {
    const section = sectionsOf(item).filter(
      (name) => item.items || isFirst(owners, JSON.stringify([name, item.link, item.role]), owner),
    );
    if (section.length === 0) return [];
    const id = item.id && (isFirst(ids, item.id, owner) ? item.id : `${owner.name}/${item.id}`);
    return { ...item, ...(item.section && { section }), ...(id && { id }) };
  });
}

function sectionsOf({ section }: NavigationItem): string[] {
  return section ?? ['header'];
}
