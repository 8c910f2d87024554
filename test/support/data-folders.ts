// Data folders for the tests of backup, restore and migrate.
import { createHash } from 'node:crypto';
import { lstatSync, readdirSync, readFileSync, readlinkSync } from 'node:fs';
import { join } from 'node:path';
import type { Job } from '../../src/backup/progress.ts';
import { DataFolder } from '../../src/host/data/data-folder.ts';
import { openHostData } from '../../src/host/data/host-data.ts';
import { type Files, tempFolder, writeFiles } from './folders.ts';

/** The data of an embedded app that has keys, with these files among its components' data. */
export async function embeddedFolder(files: Files = {}) {
  const folder = new DataFolder(join(tempFolder(), 'data'));
  await (await openHostData(folder)).close();
  writeFiles(folder.appData, files);
  return folder;
}

/** The mode of everything in a folder, with each file's hash and each link's target. */
export function treeOf(dir: string, below = ''): Record<string, string> {
  const tree: Record<string, string> = {};
  for (const child of readdirSync(join(dir, below))) {
    const name = join(below, child);
    const path = join(dir, name);
    const stats = lstatSync(path);
    const hash = stats.isFile() && createHash('sha256').update(readFileSync(path)).digest('hex');
    tree[`/${name}`] = `${stats.mode.toString(8)} ${hash || (stats.isSymbolicLink() ? readlinkSync(path) : '')}`;
    if (stats.isDirectory()) Object.assign(tree, treeOf(dir, name));
  }
  return tree;
}

/** @param onAdvance Runs in the middle of the work, with the step's name and a way to stop the job. */
export function testJob(onAdvance?: (step: string, stop: () => void) => void): Job & { warnings: string[] } {
  const stopping = new AbortController();
  const warnings: string[] = [];
  let step = '';
  return {
    warnings,
    signal: stopping.signal,
    progress: {
      begin(title) {
        step = title;
      },
      advance: () => onAdvance?.(step, () => stopping.abort(new Error('Stopped.'))),
      warn: (message) => void warnings.push(message),
    },
  };
}
