import { folderOf } from '../navigation/match-path.ts';
import { safeLink } from '../navigation/safe-link.ts';
import { readStored, writeStored } from '../state/storage.ts';

const STORAGE_KEY = 'blockyard-redirects';
const MEMORY_MS = 10_000;
const STAY_MS = 2000;
const MAX_REMEMBERED = 20;
/** For routers, and pages that send no referrer. */
const MAX_REPEATS = 3;

type Redirect = [from: string, at: number];

/**
 * Replaces the page, unless that would go round in a circle: the target may be this page, or may lead back to it by a
 * redirect of the server's or of another Dashboard.
 */
export function redirect(url: string, navigate?: (url: string) => void): void {
  if (!safeLink(url)) return;
  const from = folderOf(location.pathname);
  const target = new URL(url, location.href);
  if (target.origin === location.origin && folderOf(target.pathname) === from) return;

  const recent = recentRedirects();
  const repeats = recent.filter(([path]) => path === from).length;
  const wasLedHere = !navigate && document.referrer.startsWith(`${location.origin}/`);
  if (repeats >= (wasLedHere ? 1 : MAX_REPEATS)) return;
  const isRemembered = writeStored('sessionStorage', STORAGE_KEY, JSON.stringify([...recent, [from, Date.now()]]));
  if (!isRemembered && wasLedHere) return;

  if (navigate) navigate(url);
  else location.replace(url);
}

/**
 * Ends the chain once the user has stayed on the page, or used it. To have reached it is not enough, since a route's
 * guard may yet send them back.
 * @returns What to call when the page is left.
 */
export function endChainOnStay(): () => void {
  const timer = setTimeout(forgetRedirects, STAY_MS);
  addEventListener('click', forgetRedirects, true);
  return () => {
    clearTimeout(timer);
    removeEventListener('click', forgetRedirects, true);
  };
}

function forgetRedirects(): void {
  if (recentRedirects().length > 0) writeStored('sessionStorage', STORAGE_KEY, '[]');
}

function recentRedirects(): Redirect[] {
  try {
    const all: Redirect[] = JSON.parse(readStored('sessionStorage', STORAGE_KEY) ?? '[]');
    return all.filter(([, at]) => Date.now() - at < MEMORY_MS).slice(-MAX_REMEMBERED);
  } catch {
    return [];
  }
}
