/** Whether the link is a path on this site, as opposed to a URL, `//host` or a relative one. */
export function isLocalPath(link: string | undefined): link is string {
  return /^\/(?![/\\])/.test(link ?? '');
}

/** Whether the page is at or below the link: `/admin` matches `/admin/users`, but not `/administer`. */
export function matchPath(link: string | undefined, pathname: string = currentPathname()): boolean {
  return isLocalPath(link) && pathname !== '' && folderOf(pathname).startsWith(folderOf(link));
}

/** The index of the matching link with the longest path, the earliest of equals, or -1. */
export function matchPaths(links: readonly (string | undefined)[] = [], pathname: string = currentPathname()): number {
  const lengths = links.map((link = '') => (matchPath(link, pathname) ? folderOf(link).length : 0));
  const longest = Math.max(0, ...lengths);
  return longest === 0 ? -1 : lengths.indexOf(longest);
}

/** The path alone, decoded, with a final slash. */
export function folderOf(link: string): string {
  const path = link.replace(/[?#].*/s, '').replace(/\/?$/, '/');
  try {
    return decodeURI(path);
  } catch {
    return path;
  }
}

function currentPathname(): string {
  return globalThis.location?.pathname ?? '';
}
