// Serves a folder as a site: its files, and its index.html for the routes of a single-page app.
import type { IncomingMessage, ServerResponse } from 'node:http';
import { extname, relative, sep } from 'node:path';
import { ASSET_EXTENSION } from '../protocol/asset-extension.ts';
import { addVary } from './server/file-headers.ts';
import type { Found } from './server/find-inside.ts';
import { plainPathOf } from './server/precompressed.ts';
import { findPublic, hasDotName, namesIn } from './server/public-path.ts';
import { sendFile } from './server/send-file.ts';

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
  if (!names || hasDotName(names.join(sep)) || isHidden(site, names.join(sep))) return false;

  const asksForFolder = address.path.endsWith('/');
  const entry = findVisible(site, names);
  const isFolder = entry?.stats.isDirectory();
  const file = isFolder || asksForFolder ? findVisible(site, [...names, INDEX]) : entry;
  if (file?.stats.isFile()) {
    if (!isFolder || asksForFolder) return sendFile(req, res, file);
    redirectToFolder(res, names, address);
    return true;
  }

  const shell = wantsPage(req, names) ? findVisible(site, [INDEX]) : undefined;
  if (!shell?.stats.isFile()) return false;
  addVary(res, 'Accept');
  return sendFile(req, res, shell);
}

function findVisible(site: StaticSite, names: string[]): Found | undefined {
  const found = findPublic(site.root, names);
  // A link with a harmless name may lead to a hidden file.
  return found && !isHidden(site, found.relativePath) ? found : undefined;
}

function isHidden({ root, hidden }: StaticSite, path: string): boolean {
  // In any letter case, because some file systems ignore it.
  const folded = (text: string): string => (text + sep).normalize().toLowerCase();
  // A compressed copy gives away as much as the file.
  const paths = [folded(path), folded(plainPathOf(path))];
  return hidden.some((other) => {
    const prefix = folded(relative(root, other));
    return other !== root && paths.some((each) => each.startsWith(prefix));
  });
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
