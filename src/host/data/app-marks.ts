// A mark is a small file that says which app in PostgreSQL a folder belongs to. It shows up a wrong database URL.
import { existsSync, readFileSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { replaceFile } from '../../store/replace-file.ts';
import { HostError } from '../host-error.ts';
import type { DataFolder } from './data-folder.ts';

export interface AppMark {
  file: string;
  /** The option that names its folder. */
  option: '--data' | '--shared-data';
  /** The DID, once the folder has been marked. */
  app: string | undefined;
}

/** The shared folder has one too, because a container's data folder is new at every start. */
export function readMarks(folder: DataFolder, sharedData: string | undefined): [own: AppMark, ...shared: AppMark[]] {
  const own = readMark(folder.clusterMark, '--data');
  return sharedData ? [own, readMark(join(resolve(sharedData), '.cluster.json'), '--shared-data')] : [own];
}

/** @param app The one in the database, unless that is empty. */
export function refuseOtherApp(mark: AppMark, app: string | undefined): void {
  if (mark.app === undefined || mark.app === app) return;
  const [dir, { option }] = [dirname(mark.file), mark];
  throw new HostError(
    app
      ? `${dir} belongs to the app ${mark.app}, but the database holds ${app}. Correct BLOCKYARD_DATABASE_URL, or choose another folder with ${option}.`
      : `The database is empty, but ${dir} belongs to an app that was in one. Correct BLOCKYARD_DATABASE_URL or restore the database. For a new app, choose another folder with ${option}.`,
  );
}

/** Makes no folder: a command must leave none behind, and a missing mount must not be hidden. */
export function writeMark({ file }: AppMark, app: string): void {
  if (!existsSync(dirname(file)) || existsSync(file)) return;
  try {
    replaceFile(file, `${JSON.stringify({ version: 1, app })}\n`, { durable: true });
  } catch (cause) {
    const { code } = cause as NodeJS.ErrnoException;
    throw new HostError(`Cannot write ${file} (${code}). Let this user write to ${dirname(file)}.`, { cause });
  }
}

function readMark(file: string, option: AppMark['option']): AppMark {
  if (!existsSync(file)) return { file, option, app: undefined };
  try {
    const { app } = JSON.parse(readFileSync(file, 'utf8'));
    if (typeof app !== 'string') throw new Error('It names no app.');
    return { file, option, app };
  } catch (cause) {
    throw new HostError(`${file} cannot be read. Delete it, and the next start writes it again.`, { cause });
  }
}
