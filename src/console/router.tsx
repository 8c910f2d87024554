// The address bar is the console's only navigation state, so every view has a link and the back button works.
import type { ComponentProps, MouseEvent, ReactNode } from 'react';
import { CONSOLE_PATH } from '../ui/parts/link.tsx';
import { useAddress } from '../ui/state/location.ts';

export interface Place {
  /** What follows the console's own path, decoded. */
  segments: string[];
  query: URLSearchParams;
}

/** `consoleUrl('components', name, 'logs')`. */
export function consoleUrl(...segments: string[]): string {
  return [CONSOLE_PATH, ...segments.filter(Boolean).map(encodeURIComponent)].join('/');
}

export function navigate(url: string, { replace = false } = {}): void {
  const next = new URL(url, location.href);
  // A language that the address asks for stays for the whole visit.
  const locale = new URLSearchParams(location.search).get('locale');
  if (locale) next.searchParams.set('locale', locale);
  if (next.href === location.href) return;
  history[replace ? 'replaceState' : 'pushState'](null, '', next);
  dispatchEvent(new PopStateEvent('popstate'));
}

/** An empty value removes its name. */
export function changeQuery(changes: Record<string, string>, options?: { replace?: boolean }): void {
  const url = new URL(location.href);
  for (const [name, value] of Object.entries(changes)) {
    if (value) url.searchParams.set(name, value);
    else url.searchParams.delete(name);
  }
  navigate(url.pathname + url.search, options);
}

export function usePlace(): Place {
  const url = new URL(useAddress(), location.origin);
  const segments = url.pathname.slice(CONSOLE_PATH.length).split('/').filter(Boolean).map(decode);
  return { segments, query: url.searchParams };
}

/** A plain click on a link into the console loads no new page. Everything else is left to the browser. */
export function Link({ href, onClick, ...props }: ComponentProps<'a'>): ReactNode {
  function follow(event: MouseEvent<HTMLAnchorElement>): void {
    onClick?.(event);
    const { origin, pathname, search, target } = event.currentTarget;
    const isPlain = !(event.button || event.metaKey || event.ctrlKey || event.shiftKey || event.altKey || target);
    const isInside = origin === location.origin && `${pathname}/`.startsWith(`${CONSOLE_PATH}/`);
    if (event.defaultPrevented || !isPlain || !isInside) return;
    event.preventDefault();
    navigate(pathname + search);
  }
  return <a {...props} href={href} onClick={follow} />;
}

function decode(segment: string): string {
  try {
    return decodeURIComponent(segment);
  } catch {
    return segment;
  }
}
