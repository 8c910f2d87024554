import type { ReactNode } from 'react';
import { matchPaths } from '../navigation/match-path.ts';
import { safeLink } from '../navigation/safe-link.ts';
import type { LocalizedItem } from '../navigation/types.ts';

/** An entry of a menu, ready to be shown. */
export interface NavLink {
  id?: string;
  title: ReactNode;
  description?: string;
  url?: string;
  /** An Iconify name, the URL of an image, or a node. */
  icon?: ReactNode;
  /** A plain link, even where a router's link is plugged in. */
  external?: boolean;
  /** Follows from the page's path, unless some link sets it. */
  active?: boolean;
  children?: NavLink[];
}

export function toLinks(items: LocalizedItem[], parentId = 'nav'): NavLink[] {
  return items.map(({ id, title, description, link, icon, items: children }, index) => {
    const ownId = id ?? `${parentId}-${index}`;
    return {
      id: ownId,
      title,
      description,
      url: link,
      icon,
      ...(children?.length && { children: toLinks(children, ownId) }),
    };
  });
}

/** Every link, each parent before its children. */
export function flatten(links: NavLink[]): NavLink[] {
  return links.flatMap((link) => [link, ...flatten(link.children ?? [])]);
}

/** Drops links that would run script, and groups that this leaves empty. */
export function withoutScripts(links: NavLink[]): NavLink[] {
  return links.flatMap((link) => {
    const url = safeLink(link.url);
    const children = withoutScripts(link.children ?? []);
    return url || children.length > 0 ? { ...link, url, children } : [];
  });
}

/** Of a group and a child with the same path, the child is the active one. */
export function findActive(links: NavLink[], pathname: string): NavLink | undefined {
  const all = flatten(links).sort((a, b) => Number(!!a.children?.length) - Number(!!b.children?.length));
  const urls = all.map(({ url, active }) => (active === false ? undefined : url));
  return all.find(({ active }) => active) ?? all[matchPaths(urls, pathname)];
}

export function keyOf({ id, url }: NavLink, index: number): string {
  return `${index} ${id ?? url}`;
}
