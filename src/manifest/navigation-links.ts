import type { Localized } from './manifest.ts';

/** A link as the browser needs it. Undefined if it is unsafe, or a path of a component that serves nothing. */
export function mountLink(link: Localized, mountPoint: string): Localized | undefined {
  if (typeof link === 'string') return mountOne(link, mountPoint);
  const entries = Object.entries(link).flatMap(([locale, one]) => {
    const mounted = mountOne(one, mountPoint);
    return mounted ? [[locale, mounted] as const] : [];
  });
  return entries.length > 0 ? Object.fromEntries(entries) : undefined;
}

function mountOne(written: string, mountPoint: string): string | undefined {
  // Browsers skip blanks and control characters when they read a scheme.
  if (/^(javascript|vbscript|data):/i.test(written.replace(/[\s\p{C}]/gu, ''))) return undefined;
  const link = written.trim();
  if (/^([a-z][a-z\d+.-]*:|\/\/)/i.test(link)) return link;
  if (!link || !mountPoint) return undefined;
  return `${mountPoint === '/' ? '' : mountPoint}/${link.replace(/^\.?\//, '')}`;
}
