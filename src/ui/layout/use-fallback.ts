import { useEffect, useRef } from 'react';
import { isLocalPath } from '../navigation/match-path.ts';
import { useIsRouted } from '../parts/link.tsx';
import { publicPathOf } from '../state/meta.ts';
import { useUiOptions } from '../state/provider.tsx';
import { flatten, type NavLink } from './nav-links.ts';
import type { NavProps } from './nav-list.tsx';
import { endChainOnStay, redirect } from './redirect.ts';
import type { Layout } from './use-layout.ts';

export interface Fallbacks {
  /** Where a signed-in user goes who may see no link. The app's first page if absent; null keeps them here. */
  fallbackUrl?: string | null;
  /** Called when no link matches the path. If absent, the first link is opened; null does nothing. */
  invalidPathFallback?: (() => void) | null;
}

let isHeld = false;

/** A change of user that `action` makes sets off no fallback, which would race the caller's own navigation. */
export async function withoutFallback(action: () => Promise<void>): Promise<void> {
  isHeld = true;
  try {
    await action();
  } finally {
    isHeld = false;
  }
}

/** Acts once for each path and role, and only when the host has said who the user is. */
export function useFallback(
  { session, meta, pathname }: Layout,
  { links, active }: NavProps,
  fallbacks: Fallbacks,
): void {
  const { fallbackUrl = publicPathOf(meta), invalidPathFallback } = fallbacks;
  const { navigate } = useUiOptions();
  const isRouted = useIsRouted();
  const handled = useRef('');
  const isOnLink = active !== undefined;
  useEffect(() => (isOnLink ? endChainOnStay() : undefined), [isOnLink]);
  useEffect(() => {
    if (session.status !== 'signed-in' && session.status !== 'signed-out') return;
    const situation = JSON.stringify([pathname, session.user?.role, fallbackUrl, links.length > 0, !active]);
    if (handled.current === situation) return;
    handled.current = situation;

    const go = (url: string | null | undefined): void => {
      if (url) redirect(url, isRouted(url) ? navigate : undefined);
    };
    if (active || isHeld) return;
    if (links.length === 0) go(session.user && fallbackUrl);
    else if (invalidPathFallback === undefined) go(firstPage(links));
    else invalidPathFallback?.();
  });
}

/** A group's own link counts only if nothing else does, since it often has no page. */
function firstPage(links: NavLink[]): string | undefined {
  const local = flatten(links).filter(({ url }) => isLocalPath(url));
  return (local.find(({ children }) => !children?.length) ?? local[0])?.url;
}
