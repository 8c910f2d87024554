import type { User } from '../../../api-types.ts';
import { h } from '../dom.ts';
import { pageData } from '../page.ts';

/** The app's logo and name, as a link to its first page. */
export function brand(): HTMLElement {
  const { appName, appLogo } = pageData;
  return h('a', { class: 'brand', href: '/' }, picture('logo', appLogo, appName), clipped(appName));
}

export function avatar({ avatar, fullName }: User): HTMLElement {
  return picture('avatar', avatar, fullName);
}

/** One line, however long the text. */
export function clipped(text: string, className = ''): HTMLElement {
  return h('span', { class: `clipped ${className}`, title: text }, text);
}

/** The first letter of the name stands in for a picture that is absent or does not load. */
function picture(className: string, src: string, name: string): HTMLElement {
  const letter = h('span', { class: className, 'aria-hidden': 'true' }, [...name][0]?.toUpperCase());
  if (!src) return letter;
  const image = h('img', { class: className, src, alt: '' });
  image.addEventListener('error', () => image.replaceWith(letter));
  return image;
}
