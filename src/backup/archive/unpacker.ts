import { type FileHandle, lutimes, mkdir, open, rm, symlink, writeFile } from 'node:fs/promises';
import { join, posix } from 'node:path';
import { APP_DATA, TOP_FILES } from '../contents.ts';
import { codeOf } from '../disk.ts';
import { BadArchiveError, damaged, type Entry } from './format.ts';

/** Waiting for the disk after each small file would take most of a restore's time. */
const FLUSHED_TOGETHER = 100;

/**
 * Writes entries into an empty folder. An entry's parent must be a folder that this made and has not yet left, and
 * nothing that exists is opened, so no name and no link leads outside.
 */
export class Unpacker {
  files = 0;
  readonly #root: string;
  readonly #appRoot: string;
  /** Their modes and times are set when they are left. */
  readonly #openFolders: Entry[] = [];
  readonly #unflushed: FileHandle[] = [];
  #last: Entry | undefined;

  /** @param appRoot Gets `app` in the place of `root`. */
  constructor(root: string, appRoot: string) {
    this.#root = root;
    this.#appRoot = appRoot;
  }

  async add(entry: Entry, content: AsyncIterable<Uint8Array>): Promise<void> {
    refuseStrayName(entry);
    const parent = posix.dirname(entry.name);
    await this.#leaveFoldersUntil(parent);
    if (parent !== '.' && this.#openFolders.length === 0) throw leavesFolder(entry);

    const path = join(TOP_FILES.includes(entry.name) ? this.#root : this.#appRoot, entry.name);
    const isBetterCopy = entry.type === 'file' && this.#last?.type === 'file' && this.#last.name === entry.name;
    if (isBetterCopy) await rm(path);
    else if (entry.type === 'file') this.files++;
    this.#last = entry;
    try {
      await this.#create(path, entry, content);
    } catch (error) {
      if (codeOf(error) !== 'EEXIST') throw error;
      throw damaged(`it has ${JSON.stringify(entry.name)} twice, or two names that this disk does not tell apart`);
    }
  }

  /** Resolves once everything inside the folder is on disk. */
  async finish(): Promise<void> {
    await this.#leaveFoldersUntil('.');
    await this.#flush();
  }

  /** Lets go of its files, finished or not. */
  async close(): Promise<void> {
    await Promise.all(this.#unflushed.splice(0).map((handle) => handle.close()));
  }

  async #create(path: string, entry: Entry, content: AsyncIterable<Uint8Array>): Promise<void> {
    if (entry.type === 'directory') {
      await mkdir(path, { mode: 0o700 });
      this.#openFolders.push(entry);
    } else if (entry.link) {
      await symlink(entry.link, path);
      await lutimes(path, entry.mtime, entry.mtime);
    } else {
      await this.#settle(path, entry, content);
    }
  }

  async #leaveFoldersUntil(name: string): Promise<void> {
    for (let last = this.#openFolders.at(-1); last && last.name !== name; last = this.#openFolders.at(-1)) {
      await this.#settle(join(this.#appRoot, last.name), last);
      this.#openFolders.pop();
    }
  }

  async #settle(path: string, { mode, mtime }: Entry, content?: AsyncIterable<Uint8Array>): Promise<void> {
    const handle = await open(path, content ? 'wx' : 'r', 0o600);
    this.#unflushed.push(handle);
    if (content) await writeFile(handle, content);
    await Promise.all([handle.chmod(mode), handle.utimes(mtime, mtime)]);
    if (this.#unflushed.length === FLUSHED_TOGETHER) await this.#flush();
  }

  async #flush(): Promise<void> {
    await Promise.all(this.#unflushed.map((handle) => handle.sync()));
    await this.close();
  }
}

function refuseStrayName(entry: Entry): void {
  const { name, type } = entry;
  if (name.split('/').some((part) => ['', '.', '..'].includes(part))) throw leavesFolder(entry);
  const isKnown = name === APP_DATA ? type === 'directory' : TOP_FILES.includes(name) && type === 'file';
  if (!isKnown && !name.startsWith(`${APP_DATA}/`))
    throw damaged(`${JSON.stringify(name)} is no part of an app's data`);
}

function leavesFolder({ name }: Entry): BadArchiveError {
  return new BadArchiveError(
    `has an entry that could leave the data folder: ${JSON.stringify(name)}. Use a backup that nobody has edited.`,
  );
}
