import type { SignInOptions } from '../../../api-types.ts';
import { type Child, h } from '../dom.ts';
import { text } from '../language.ts';
import { icon } from './icons.ts';

const TOAST_MS = 4000;

/** A page puts this in place beforehand, or screen readers would miss the first message. */
export const toastRegion = h('p', { class: 'toast', role: 'status' });
let timer: number | undefined;

export function toast(message: string): void {
  toastRegion.textContent = message;
  clearTimeout(timer);
  timer = setTimeout(() => toastRegion.replaceChildren(), TOAST_MS);
}

export function note(...content: Child[]): HTMLElement {
  return h('div', { class: 'note' }, icon('info'), h('p', {}, ...content));
}

/** Says why passkeys do not work here, and where they do. */
export function noPasskeysNote({ canUsePasskeys, passkeyOrigin }: SignInOptions): HTMLElement {
  const { inBrowser, onIpAddress, onHttp, cure, openAt } = text.noPasskeys;
  if (canUsePasskeys) return note(inBrowser);
  const cause = /^(\[.*\]|[\d.]+)$/.test(location.hostname) ? onIpAddress : onHttp;
  if (!passkeyOrigin) return note(cause, ' ', cure);
  const href = passkeyOrigin + location.pathname + location.search + location.hash;
  return note(cause, ' ', h('a', { href }, openAt(new URL(passkeyOrigin).host)));
}
