import { isUtf8 } from 'node:buffer';
import type { Stats } from 'node:fs';
import { lstat, readdir, readlink, realpath, stat } from 'node:fs/promises';
import { dirname, isAbsolute, join, relative, resolve } from 'node:path';
import { APP_DATA, isLeftOut, refuseBrokenLink } from './contents.ts';
import { unlessGone } from './disk.ts';
import type { Progress } from './progress.ts';

export interface Found {
  /** As a backup names it. */
  name: string;
  path: string;
  stats: Stats;
  link?: string;
}

const COMPONENT_FOLDER = new RegExp(`^${APP_DATA}/z\\w+$`);

/** The components' data, each folder right before what it holds. What is deleted meanwhile is passed over. */
export async function* walkAppData(appData: string, warn: Progress['warn']): AsyncIterable<Found> {
  const realRoot = await unlessGone(realpath(appData));
  if (realRoot) yield* visit(APP_DATA, realRoot);

  async function* visit(name: string, path: string): AsyncIterable<Found> {
    let stats = await unlessGone(lstat(path));
    // A component's whole folder may lie on another disk.
    if (stats?.isSymbolicLink() && COMPONENT_FOLDER.test(name)) {
      refuseBrokenLink(path);
      stats = await stat(path);
    }
    if (!stats) return;
    if (stats.isFile()) yield { name, path, stats };
    else if (stats.isDirectory()) yield* visitFolder({ name, path, stats });
    else if (!stats.isSymbolicLink()) warn(`${name} is a socket, a pipe or a device, and is left out.`);
    else {
      const target = await unlessGone(readlink(path));
      if (target) yield { name, path, stats, link: portableLink(name, path, target) };
    }
  }

  async function* visitFolder(folder: Found): AsyncIterable<Found> {
    const children = await unlessGone(readdir(folder.path, { encoding: 'buffer' }));
    if (!children) return;
    yield folder;
    for (const child of children.sort(Buffer.compare)) {
      const name = `${folder.name}/${child}`;
      if (!isUtf8(child)) warn(`${name} has a name that is not UTF-8, and is left out. Rename it.`);
      else if (!isLeftOut(name)) yield* visit(name, join(folder.path, String(child)));
    }
  }

  /** An absolute link within the data would lead back to the old place after a restore elsewhere. */
  function portableLink(name: string, path: string, target: string): string {
    const destination = resolve(dirname(path), target);
    const root = [appData, realRoot].find((each) => `${destination}/`.startsWith(`${each}/`));
    if (!root) warn(`${name} is a link to ${target}. The link is kept, but what it leads to is not in the backup.`);
    if (!root || !isAbsolute(target)) return target;
    return relative(dirname(join(root, name.slice(APP_DATA.length))), destination) || '.';
  }
}
