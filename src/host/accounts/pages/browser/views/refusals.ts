// The pages that say no, each with a way on.
import { api } from '../api.ts';
import { h } from '../dom.ts';
import type { Failure } from '../failure.ts';
import { roleName, text } from '../language.ts';
import { pageData, pageUrl, redirect, signInAgainUrl } from '../page.ts';
import { describe } from '../parts/form.ts';
import { avatar, clipped } from '../parts/pictures.ts';
import { asideLink, showTask } from '../parts/task-page.ts';

export function showDeadLink(): void {
  showTask({ ...text.deadLink, emblem: 'clock', content: [signInButton()], aside: homeLink() });
}

export function showClosed(): void {
  const { title, lead } = text.closed;
  showTask({ title, lead: lead(pageData.appName), emblem: 'lock', content: [signInButton()], aside: homeLink() });
}

export async function showNoAccess(): Promise<void> {
  const { user } = await api('GET /api/account', undefined);
  const { title, lead, switchAccount } = text.noAccess;
  const who = h(
    'div',
    { class: 'entry' },
    avatar(user),
    h('p', { class: 'entry-text' }, clipped(user.fullName, 'strong'), clipped(user.email, 'hint')),
    h('span', { class: 'badge' }, roleName(user.role)),
  );
  const buttons = [
    h('a', { class: 'button primary', href: signInAgainUrl() }, switchAccount),
    h('a', { class: 'button', href: pageUrl('profile') }, text.profile.title),
  ];
  const content = [who, h('div', { class: 'stack tight' }, ...buttons)];
  // In an app that is closed as a whole, its first page is this one.
  showTask({ title, lead, emblem: 'lock', content, aside: location.pathname !== '/' && homeLink() });
}

export function showBroken(failure: Failure): void {
  const { title, retry } = text.broken;
  const button = h('button', { type: 'button', class: 'button primary', onclick: () => location.reload() }, retry);
  showTask({ title, lead: describe(failure), emblem: 'info', content: [button], aside: homeLink() });
}

function signInButton(): HTMLElement {
  return h('a', { class: 'button primary', href: pageUrl('signIn', { redirect }) }, text.signIn.title);
}

function homeLink(): HTMLElement {
  return asideLink('', text.backTo(pageData.appName), '/');
}
