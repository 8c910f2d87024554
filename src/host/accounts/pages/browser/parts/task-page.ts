// The frame of every page but the profile: one card with one task.
import type { SignInOptions } from '../../../api-types.ts';
import { type Child, fill, h } from '../dom.ts';
import { text } from '../language.ts';
import { pageData } from '../page.ts';
import { passkeysWork } from '../passkeys.ts';
import { type IconName, icon } from './icons.ts';
import { noPasskeysNote } from './notices.ts';
import { brand } from './pictures.ts';
import { languageSwitch, themeSwitch } from './switches.ts';

interface Task {
  title: string;
  lead: string;
  /** Marks a page that says no. */
  emblem?: IconName;
  badge?: string;
  content: Child[];
  /** Below the card. */
  aside?: Child;
}

export function showPage(title: string, ...content: Child[]): void {
  document.title = `${title} · ${pageData.appName}`;
  fill(document.body, ...content);
}

export function showTask({ title, lead, emblem, badge, content, aside }: Task): void {
  const heading = h('h1', { tabindex: -1 }, title);
  const header = h(
    'header',
    {},
    emblem && h('span', { class: 'emblem' }, icon(emblem)),
    heading,
    h('p', { class: 'muted' }, lead),
    badge && h('p', { class: 'badge' }, badge),
  );
  const card = h('div', { class: 'card stack' }, header, ...content);
  const footer = h('footer', { class: 'preferences row' }, languageSwitch(), themeSwitch());
  showPage(title, h('main', { class: 'task' }, brand(), card, aside), footer);

  // On a phone, a focused field would raise the keyboard over a page that has not been read.
  const field = matchMedia('(pointer: fine)').matches && card.querySelector<HTMLElement>('.input:read-write');
  (field || heading).focus({ preventScroll: true });
}

/** The passkey button below a form, or why there is none. */
export function passkeyChoice(options: SignInOptions, button: HTMLElement): Child[] {
  return passkeysWork(options) ? [h('p', { class: 'divider' }, text.or), button] : [noPasskeysNote(options)];
}

export function asideLink(question: string, label: string, href: string): HTMLElement {
  return h('p', { class: 'aside' }, question, h('a', { href }, label));
}
