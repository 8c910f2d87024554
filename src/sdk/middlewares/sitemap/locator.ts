import { escapeXml } from '../../../protocol/sitemap-xml.ts';

/** Gives the absolute form of an address, escaped for XML. */
export type Locate = (address: string) => string;

// Neither URL parsing nor XML changes such a path, and most paths are such.
const PLAIN_PATH = /^(?:\/[\w~-][\w.~-]*)*\/?$/;
const HAS_SCHEME_OR_HOST = /^\s*(?:[a-z][a-z\d+.-]*:|\/\/)/i;

export function locator(appUrl: string, mountPoint: string): Locate {
  if (!URL.canParse(appUrl)) throw new Error("The app's URL is unknown. Without a host, set BLOCKLET_APP_URL");
  const { origin, pathname } = new URL(mountPoint, appUrl);
  const base = pathname.replace(/\/$/, '');
  const escapedOrigin = escapeXml(origin);

  return (address) => {
    if (typeof address !== 'string') throw new TypeError(`an address must be a string, not ${typeof address}`);
    if (HAS_SCHEME_OR_HOST.test(address)) return escapeXml(new URL(address, origin).href);
    const path = address[0] === '/' ? address : `/${address}`;
    // A path from getRelativeUrl() has the mount point already.
    const isMounted = base === '' || startsAt(path, base) || startsAt(path, mountPoint);
    const full = isMounted ? path : base + path;
    return PLAIN_PATH.test(full) ? escapedOrigin + full : escapeXml(new URL(origin + full).href);
  };
}

function startsAt(path: string, base: string): boolean {
  return path.startsWith(base) && '/?#'.includes(path.charAt(base.length));
}
