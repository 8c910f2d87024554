import { existsSync, mkdirSync, realpathSync, rmdirSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { basename, dirname, isAbsolute, join } from 'node:path';
import { openStore } from '../billing/data/open-store.ts';
import { DataFolder } from '../host/data/data-folder.ts';
import { DataFolderInUseError, type HostData, openHostData } from '../host/data/host-data.ts';
import { openEventDatabase } from '../host/events/sqlite/schema.ts';
import { HostError, messageOf } from '../host/host-error.ts';
import { tryLock } from '../store/file-lock.ts';
import { BadArchiveError, damaged } from './archive/format.ts';
import { readArchive } from './archive/read-archive.ts';
import { Unpacker } from './archive/unpacker.ts';
import { APP_DATA, BILLING_STORE, EVENT_LOG, refuseBrokenLink } from './contents.ts';
import { removeTree } from './disk.ts';
import type { Job } from './progress.ts';
import { dataIn, hasSeparateAppData, putInPlace } from './put-in-place.ts';

export interface RestoreOptions extends Job {
  folder: DataFolder;
  file: string;
  /** Moves aside what the folder holds. */
  force: boolean;
  /** Where the app's code is on this machine, if that is known. */
  appDir?: string;
}

export interface Restored {
  createdAt: string;
  files: number;
  /** Where the data that was replaced is. */
  aside?: string;
}

/** Unpacks and checks the whole backup beside the app's data, and only then puts it in place. */
export async function restore(options: RestoreOptions): Promise<Restored> {
  const { folder, file, force } = options;
  if (!statSync(file, { throwIfNoEntry: false })?.isFile()) {
    throw new HostError(`There is no file ${file}. Name one that "blockyard backup" wrote.`);
  }
  refuseBrokenLink(folder.appData);

  const firstMade = mkdirSync(folder.root, { recursive: true, mode: 0o700 });
  const gitignore = join(folder.root, '.gitignore');
  const hadLock = existsSync(folder.lock);
  const lock = tryLock(folder.lock);
  if (!lock) throw new DataFolderInUseError(folder);
  try {
    if (!force) refuseUsedFolder(folder, file);
    if (firstMade) writeFileSync(gitignore, '*\n', { mode: 0o600 });
    return await restoreLocked(options);
  } catch (error) {
    if (!hadLock) rmSync(folder.lock);
    if (firstMade) rmSync(gitignore, { force: true });
    for (let dir = folder.root; firstMade && dir.length >= firstMade.length; dir = dirname(dir)) rmdirSync(dir);
    if (!(error instanceof BadArchiveError)) throw error;
    throw new HostError(`${file} ${error.message} Nothing was changed.`, { cause: error });
  } finally {
    lock.release();
  }
}

function refuseUsedFolder({ root, appData, lock }: DataFolder, file: string): void {
  const harmless = ['.gitignore', basename(lock), APP_DATA];
  if (realpathSync(dirname(file)) === realpathSync(root)) harmless.push(basename(file));
  if (dataIn(root).every((name) => harmless.includes(name)) && dataIn(appData).length === 0) return;
  throw new HostError(
    `${root} is not empty. Choose another folder with --data, or add --force, which moves the app's present data aside.`,
  );
}

async function restoreLocked(options: RestoreOptions): Promise<Restored> {
  const { folder, file, progress, signal } = options;
  const staged = new DataFolder(join(realpathSync(folder.root), basename(folder.restoreStage)));
  // A rename cannot cross disks, so the components' data is unpacked on the one where it will stay.
  const appStage = hasSeparateAppData(folder) ? join(realpathSync(folder.appData), basename(staged.root)) : staged.root;
  const stages = [...new Set([staged.root, appStage])];
  const unpacker = new Unpacker(staged.root, appStage);
  try {
    for (const dir of stages) {
      // A restore that was killed has left it.
      await removeTree(dir);
      mkdirSync(dir, { mode: 0o700 });
    }
    progress.begin('Unpacking and checking', statSync(file).size, 'bytes');
    const { createdAt } = await readArchive(file, staged.root, (entry, bytes) => unpacker.add(entry, bytes), options);
    await unpacker.finish();
    await openStores(staged, appStage, options);
    signal.throwIfAborted();
    return { createdAt, files: unpacker.files, aside: await putInPlace(folder, staged.root, appStage) };
  } finally {
    await unpacker.close();
    for (const dir of stages) await removeTree(dir);
  }
}

/** Opens them as a start would, which finds a wrong key, and a format that only a later release knows. */
async function openStores(staged: DataFolder, appStage: string, options: RestoreOptions): Promise<void> {
  if (!existsSync(staged.store) || !existsSync(staged.sealingKey)) throw damaged("it lacks the app's store or its key");
  const [log, billing] = [join(staged.root, EVENT_LOG), join(appStage, BILLING_STORE)];
  try {
    const data = await openHostData(staged);
    await adaptPaths(data, options).finally(() => data.close());
    if (existsSync(log)) openEventDatabase(log).close();
    // Never through a link, which may lead anywhere.
    if (existsSync(billing) && realpathSync(billing) === billing) await (await openStore(dirname(billing))).destroy();
  } catch (error) {
    throw new BadArchiveError(`holds data that cannot be used. ${messageOf(error)}`, { cause: error });
  }
}

/** The store remembers where the app's code was, and any component that was added from outside it. */
async function adaptPaths({ db, components }: HostData, { appDir, progress }: RestoreOptions): Promise<void> {
  const before = await components.appDir();
  if (appDir) await components.saveAppDir(appDir);
  else if (before && !existsSync(before)) await db.deleteFrom('facts').where('name', '=', 'app_dir').execute();
  for (const { name, dir } of await components.changes()) {
    if (!dir || !isAbsolute(dir) || existsSync(dir)) continue;
    progress.warn(
      `${name} was added from ${dir}, which is not here. Put it there, or add it again from its new place.`,
    );
  }
}
