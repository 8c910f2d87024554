import { isIP } from 'node:net';

/** WebAuthn takes no IP address, and plain HTTP only on localhost. */
export function canUsePasskeys(origin: string): boolean {
  const { protocol, hostname } = new URL(origin);
  if (isIP(hostname) || hostname.startsWith('[')) return false;
  return protocol === 'https:' || hostname === 'localhost' || hostname.endsWith('.localhost');
}

/** The origin for links. A loopback address becomes `localhost`, where passkeys work. */
export function linkOrigin(appUrl: string): string {
  return appUrl.replace(/^http:\/\/(?:127\.0\.0\.1|\[::1\])(?=:|$)/, 'http://localhost');
}

/** The path that `redirect` names on this origin, or `/` if it leads anywhere else. */
export function safeRedirect(redirect: string, origin: string): string {
  if (!URL.canParse(redirect, origin)) return '/';
  const { href } = new URL(redirect, origin);
  const path = href.slice(origin.length);
  // `/.//host` resolves to a path that, on its own, would name another host.
  return href.startsWith(`${origin}/`) && !path.startsWith('//') ? path : '/';
}
