// The profile's own entry, and the app's `userCenter` items.
import { leavesOf, visibleItems } from '../../../../../ui/navigation/visible-items.ts';
import { h } from '../dom.ts';
import { text } from '../language.ts';
import { pageData, pageUrl } from '../page.ts';

/** Undefined if the app offers this role nothing. */
export function menu(role: string): HTMLElement | undefined {
  const offered = leavesOf(visibleItems(pageData.navigation, 'userCenter', { locale: pageData.locale, role }));
  if (offered.length === 0) return undefined;
  const links = [
    h('a', { href: pageUrl('profile'), 'aria-current': 'page' }, text.profile.title),
    ...offered.map(({ link, title }) => h('a', { href: link }, title)),
  ];
  const list = h('ul', { class: 'menu' }, ...links.map((link) => h('li', {}, link)));
  return h('nav', { 'aria-label': text.profile.menu }, list);
}
