// `--shared-data` is kept as a link at <data>/app, so that every later command finds it with `--data` alone.
import { lstatSync, readdirSync, realpathSync, rmdirSync, statSync, symlinkSync, unlinkSync } from 'node:fs';
import { resolve, sep } from 'node:path';
import type { DataFolder } from '../data/data-folder.ts';
import { HostError } from '../host-error.ts';

/** Makes `shared` the components' folder. Without it, only checks that a link from an earlier start still leads somewhere. */
export function useSharedFolder({ root, appData }: DataFolder, shared: string | undefined): void {
  const present = lstatSync(appData, { throwIfNoEntry: false });
  if (shared === undefined) {
    if (!present?.isSymbolicLink() || isFolder(appData)) return;
    throw new HostError(`${appData} links to a folder that is missing. Mount it, or name another with --shared-data.`);
  }

  // It is not made here, because a volume that failed to mount would then go unnoticed.
  if (!isFolder(shared)) throw new HostError(`The shared folder ${resolve(shared)} does not exist. Mount or make it.`);
  const target = realpathSync(shared);
  if (isFolder(appData) && realpathSync(appData) === target) return;
  if (`${realpathSync(root)}${sep}`.startsWith(target.endsWith(sep) ? target : target + sep)) {
    throw new HostError(
      `The data folder ${root} is for this host alone, but lies in the shared folder. Choose another with --data.`,
    );
  }

  if (present?.isSymbolicLink()) unlinkSync(appData);
  else if (present) {
    if (readdirSync(appData).length > 0) {
      throw new HostError(
        `${appData} holds components' data, which --shared-data would hide. Move its content into ${target}, or choose another folder with --data.`,
      );
    }
    rmdirSync(appData);
  }
  symlinkSync(resolve(shared), appData, 'dir');
}

function isFolder(path: string): boolean {
  return statSync(path, { throwIfNoEntry: false })?.isDirectory() ?? false;
}
