// Serves a folder as a site: its files, and its index.html for the routes of a single-page app.
import type { IncomingMessage, ServerResponse } from 'node:http';
import { extname, join, relative, sep } from 'node:path';
import { ASSET_EXTENSION } from '../protocol/asset-extension.ts';
import { type Found, findInside } from './find-inside.ts';
import { sendFile } from './send-file.ts';

export interface StaticSite {
  /** Absolute. */
  root: string;
  /** Absolute paths of files and folders that are never served, should they lie below the root. */
  hidden: string[];
}

/** The parts of a request's address, each percent-encoded. */
export interface SiteAddress {
  /** Where the site is mounted, without a final slash. */
  base: string;
  /** Within the site; starts with a slash. */
  path: string;
  /** Empty, or from the `?` on. */
  query: string;
}

const INDEX = 'index.html';

/** Answers a GET or HEAD. Resolves to false, with nothing sent, if the site has no answer. */
export async function serveSite(
  req: IncomingMessage,
  res: ServerResponse,
  site: StaticSite,
  address: SiteAddress,
): Promise<boolean> {
  const names = namesIn(address.path);
  if (!names || isPrivate(site, names.join(sep))) return false;

  const asksForFolder = address.path.endsWith('/');
  const entry = await findPublic(site, join(...names));
  const isFolder = entry?.stats.isDirectory();
  const file = isFolder || asksForFolder ? await findPublic(site, join(...names, INDEX)) : entry;
  if (file?.stats.isFile()) {
    if (isFolder && !asksForFolder) redirectToFolder(res, names, address);
    else await sendFile(req, res, file);
    return true;
  }

  const shell = wantsPage(req, names) ? await findPublic(site, INDEX) : undefined;
  if (!shell?.stats.isFile()) return false;
  res.setHeader('vary', 'Accept');
  await sendFile(req, res, shell);
  return true;
}

/** The decoded segments of a path, or undefined if one of them cannot be the name of a file. */
function namesIn(path: string): string[] | undefined {
  try {
    const names = path.split('/').filter(Boolean).map(decodeURIComponent);
    return names.some((name) => /[/\\\0]/.test(name)) ? undefined : names;
  } catch {
    return undefined;
  }
}

async function findPublic(site: StaticSite, path: string): Promise<Found | undefined> {
  // Systems differ in whether they store an accented letter as one code point or as two.
  for (const spelling of new Set([path, path.normalize('NFC'), path.normalize('NFD')])) {
    const found = await findInside(site.root, spelling);
    // A link with a harmless name may lead to a private file.
    if (found) return isPrivate(site, found.relativePath) ? undefined : found;
  }
  return undefined;
}

function isPrivate({ root, hidden }: StaticSite, path: string): boolean {
  if (path.split(sep).some((name) => name.startsWith('.') && name !== '.well-known')) return true;
  // In any letter case, because some file systems ignore it.
  const folded = (text: string): string => (text + sep).normalize().toLowerCase();
  return hidden.some((other) => other !== root && folded(path).startsWith(folded(relative(root, other))));
}

/** The address is made of the folder's own names, so that `//host` in a request cannot lead off the site. */
function redirectToFolder(res: ServerResponse, names: string[], { base, query }: SiteAddress): void {
  const location = `${base}/${names.map(encodeURIComponent).join('/')}/${query}`;
  if (!res.hasHeader('cache-control')) res.setHeader('cache-control', 'no-cache');
  res.writeHead(301, { location, 'content-length': 0 }).end();
}

/** A missing script must fail as such, and not arrive as HTML. Nor is anything below `.well-known` a page. */
function wantsPage({ headers: { accept = '*/*' } }: IncomingMessage, names: string[]): boolean {
  const extension = extname(names.at(-1) ?? '');
  if (ASSET_EXTENSION.test(extension) || names[0] === '.well-known') return false;
  return accept.includes('text/html') || (extension === '' && /(?:\*|text)\/\*/.test(accept));
}
