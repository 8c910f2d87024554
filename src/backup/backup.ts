import { existsSync, lstatSync, realpathSync, statSync } from 'node:fs';
import { link, rename, rm, stat } from 'node:fs/promises';
import { basename, dirname, join, resolve } from 'node:path';
import type { DataFolder } from '../host/data/data-folder.ts';
import { HostError } from '../host/host-error.ts';
import { addFile, entryOf, type Output } from './add-file.ts';
import { ArchiveWriter } from './archive/archive-writer.ts';
import { FORMAT_VERSION } from './archive/format.ts';
import { requireEmbeddedApp, SIDE_SUFFIXES, stamp, TOP_FILES } from './contents.ts';
import { codeOf, flush, unlessGone } from './disk.ts';
import type { Job } from './progress.ts';
import { withScratch } from './scratch.ts';
import { isDatabase } from './snapshot-database.ts';
import { Snapshots } from './snapshots.ts';
import { type Found, walkAppData } from './walk.ts';

export interface BackupOptions extends Job {
  folder: DataFolder;
  /** A file, or a folder in which one is named after the time. */
  destination: string;
  /** Replaces a file that exists. */
  force: boolean;
  /** Of Blockyard. */
  release: string;
}

export interface Backup {
  file: string;
  bytes: number;
  files: number;
}

/** Takes no lock, so the app may be running. The file appears only once it is whole and on disk. */
export async function backUp(options: BackupOptions): Promise<Backup> {
  requireEmbeddedApp(options.folder);
  const now = new Date();
  const file = chooseFile(options, now);
  // Beside the archive: the system's temporary folder may be small, or in memory.
  return withScratch(dirname(file), (scratch) => write(file, scratch, now, options));
}

async function write(file: string, scratch: string, now: Date, options: BackupOptions): Promise<Backup> {
  const { folder, force, progress, signal } = options;
  const draft = join(scratch, 'draft.tar');
  let archive: ArchiveWriter | undefined;
  try {
    const { databases, databaseBytes, bytes } = await survey(folder, file, options);
    progress.begin('Copying databases', databaseBytes, 'bytes');
    const snapshots = new Snapshots(scratch, options);
    await snapshots.takeAll(folder.root, databases);

    progress.begin('Writing the backup', bytes, 'bytes');
    const manifest = { version: FORMAT_VERSION, blockyard: options.release, createdAt: now.toISOString() } as const;
    archive = await ArchiveWriter.create(draft, scratch, manifest);
    const output = { archive, scratch, progress, signal };
    let files = 0;
    for await (const found of contentsOf(folder, file, progress.warn)) {
      signal.throwIfAborted();
      if (await add(output, snapshots, found)) files++;
    }
    await archive.finish();
    signal.throwIfAborted();
    await publish(draft, file, force);
    return { file, files, bytes: statSync(file).size };
  } finally {
    await archive?.close();
  }
}

function chooseFile({ folder, destination, force }: BackupOptions, now: Date): string {
  const isFolder = destination.endsWith('/') || statSync(destination, { throwIfNoEntry: false })?.isDirectory();
  const named = resolve(destination, isFolder ? `blockyard-${stamp(now)}.tar` : '');
  if (!existsSync(dirname(named))) throw new HostError(`The folder ${dirname(named)} does not exist. Make it first.`);
  const file = join(realpathSync(dirname(named)), basename(named));
  if (dirname(file) === realpathSync(folder.root) && TOP_FILES.some((name) => basename(file).startsWith(name))) {
    throw new HostError(`${file} is a name that the app's data uses. Choose another.`);
  }
  const existing = lstatSync(file, { throwIfNoEntry: false });
  if (existing && !existing.isFile()) throw new HostError(`${file} is not a plain file. Choose another name.`);
  if (existing && !force) throw alreadyExists(file);
  return file;
}

async function* contentsOf(folder: DataFolder, file: string, warn: (message: string) => void): AsyncIterable<Found> {
  for (const name of TOP_FILES) {
    const path = join(folder.root, name);
    const stats = await unlessGone(stat(path));
    if (stats) yield { name, path, stats };
  }
  const replaced = await unlessGone(stat(file));
  for await (const found of walkAppData(folder.appData, warn)) {
    if (found.stats.ino !== replaced?.ino || found.stats.dev !== replaced.dev) yield found;
  }
}

/** Finds the components' databases, and how much there is to do. */
async function survey(folder: DataFolder, file: string, { progress, signal }: Job) {
  progress.begin('Looking through the data', 0, 'files');
  const totals = { databases: [] as Found[], databaseBytes: 0, bytes: 0 };
  for await (const found of contentsOf(folder, file, () => {})) {
    signal.throwIfAborted();
    const { name, path, stats } = found;
    if (!stats.isFile()) continue;
    progress.advance(1);
    totals.bytes += stats.size;
    if (!(await isDatabase(path, stats.size))) continue;
    totals.databaseBytes += stats.size;
    if (!TOP_FILES.includes(name)) totals.databases.push(found);
  }
  return totals;
}

/** Whether a file was added. */
async function add(output: Output, snapshots: Snapshots, found: Found): Promise<boolean> {
  const { name, path, stats, link } = found;
  if (!stats.isFile()) {
    await output.archive.add({ ...entryOf(name, link ? 'symlink' : 'directory', stats), link });
    return false;
  }
  // A snapshot has all that its side files had, and they would not fit it.
  if (SIDE_SUFFIXES.some((suffix) => name.endsWith(suffix) && snapshots.has(name.slice(0, -suffix.length)))) {
    return false;
  }
  if (!snapshots.has(name) && !(await isDatabase(path, stats.size))) return addFile(output, name, path);
  const copy = await snapshots.take(found);
  if (!copy) return false;
  return addFile(output, name, copy, stats).finally(() => rm(copy));
}

async function publish(draft: string, file: string, force: boolean): Promise<void> {
  if (force) await rename(draft, file);
  else {
    // Unlike a rename, a link fails if the name was taken meanwhile. Not every file system has links.
    await link(draft, file).catch((error) => {
      if (codeOf(error) === 'EEXIST' || existsSync(file)) throw alreadyExists(file);
      return rename(draft, file);
    });
  }
  await flush(dirname(file));
}

function alreadyExists(file: string): HostError {
  return new HostError(`${file} exists. Choose another name, or replace it with --force.`);
}
