// The last step of a restore: renames only, within the data folder, which may itself be a mount point.
import { existsSync, lstatSync, mkdirSync, readdirSync, renameSync, rmdirSync, statSync, symlinkSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { type DataFolder, WORK_PREFIX } from '../host/data/data-folder.ts';
import { APP_DATA, EVENT_LOG, HOST_STORE, REPLACED_PREFIX, SEALING_KEY, SIDE_SUFFIXES, stamp } from './contents.ts';
import { flush } from './disk.ts';

type Move = [from: string, to: string];

/** Whether `app` is a link or a mount point, which then stays, and gets the components' data. */
export function hasSeparateAppData({ root, appData }: DataFolder): boolean {
  const stats = lstatSync(appData, { throwIfNoEntry: false });
  return stats !== undefined && (stats.isSymbolicLink() || stats.dev !== statSync(root).dev);
}

/**
 * Gives the folder that the old data is in now, if there was any. After a failure, all is as it was.
 * @param appStage The folder that holds the new `app`. The rest is in `stage`.
 */
export async function putInPlace(folder: DataFolder, stage: string, appStage: string): Promise<string | undefined> {
  const { root, appData } = folder;
  const aside = join(root, freeName(root));
  const isSeparate = hasSeparateAppData(folder);
  const appAside = join(appData, `.${basename(aside)}`);
  const out = (...names: string[]) => moves(root, aside, names);
  const into = (...names: string[]) => moves(stage, root, names);
  const newAppData = join(appStage, APP_DATA);
  const appMoves = isSeparate
    ? [...moves(appData, appAside, dataIn(appData)), ...moves(newAppData, appData, dataIn(newAppData))]
    : [...out(APP_DATA), ...into(APP_DATA)];

  // The host's store leaves first and comes last: should this be cut short, a host refuses the folder.
  const plan = [
    ...out(...withSideFiles(HOST_STORE), ...withSideFiles(EVENT_LOG), 'cache'),
    ...appMoves,
    ...out(SEALING_KEY),
    ...into(SEALING_KEY, EVENT_LOG, HOST_STORE),
  ];
  const made = [aside, appAside].filter((dir) => plan.some(([, to]) => dirname(to) === dir));
  renameAll(plan, made);
  if (made.includes(appAside)) {
    mkdirSync(aside, { recursive: true, mode: 0o700 });
    symlinkSync(appAside, join(aside, APP_DATA));
  }
  for (const dir of [...made, ...(isSeparate ? [appData] : []), root]) await flush(dir);
  return made.length > 0 ? aside : undefined;
}

function renameAll(plan: Move[], newFolders: string[]): void {
  const done: Move[] = [];
  for (const dir of newFolders) mkdirSync(dir, { mode: 0o700 });
  try {
    for (const [from, to] of plan) {
      renameSync(from, to);
      done.unshift([from, to]);
    }
  } catch (error) {
    for (const [from, to] of done) renameSync(to, from);
    for (const dir of newFolders) rmdirSync(dir);
    throw error;
  }
}

function moves(from: string, to: string, names: string[]): Move[] {
  return names
    .filter((name) => lstatSync(join(from, name), { throwIfNoEntry: false }))
    .map((name) => [join(from, name), join(to, name)]);
}

/** What a folder holds, but for what the file system, this restore and earlier ones have put there. */
export function dataIn(dir: string): string[] {
  const isOurs = (name: string) => name.startsWith(WORK_PREFIX) || name.startsWith(`.${REPLACED_PREFIX}`);
  return existsSync(dir) ? readdirSync(dir).filter((name) => name !== 'lost+found' && !isOurs(name)) : [];
}

function withSideFiles(name: string): string[] {
  return [name, ...SIDE_SUFFIXES.map((suffix) => name + suffix)];
}

function freeName(root: string): string {
  const first = REPLACED_PREFIX + stamp(new Date());
  let name = first;
  for (let count = 2; existsSync(join(root, name)); count++) name = `${first}-${count}`;
  return name;
}
