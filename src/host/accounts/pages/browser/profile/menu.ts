// The profile's own entry, and the app's `userCenter` items.
import type { Localized, NavigationItem } from '../../../../../manifest/manifest.ts';
import { h } from '../dom.ts';
import { text } from '../language.ts';
import { pageData, pageUrl } from '../page.ts';

/** Undefined if the app offers this role nothing. */
export function menu(role: string): HTMLElement | undefined {
  const offered = linksFor(role, pageData.navigation);
  if (offered.length === 0) return undefined;
  const links = [h('a', { href: pageUrl('profile'), 'aria-current': 'page' }, text.profile.title), ...offered];
  const list = h('ul', { class: 'menu' }, ...links.map((link) => h('li', {}, link)));
  return h('nav', { 'aria-label': text.profile.menu }, list);
}

/** The menu has one level, so a group gives up its children. */
function linksFor(role: string, items: NavigationItem[]): HTMLElement[] {
  return items
    .filter((item) => item.role?.includes(role) ?? true)
    .flatMap(({ title, link = '', items: children }) =>
      children ? linksFor(role, children) : h('a', { href: localized(link) }, localized(title)),
    );
}

function localized(value: Localized): string | undefined {
  return typeof value === 'string' ? value : (value[pageData.locale] ?? value.en ?? Object.values(value)[0]);
}
