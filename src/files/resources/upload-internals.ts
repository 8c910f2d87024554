// Blockyard keeps records and unfinished uploads in a dot folder. The published package keeps them among the files.
import { plainFileAt } from '../server/file-stats.ts';
import type { Found } from '../server/find-inside.ts';
import { readPublished, readSidecar } from '../uploads/published-sidecar.ts';

const SIDECAR_ENDING = '.json';

/** `findInside` gives the same object for a moment while a file is unchanged, which spares a hot file the check. */
const cleared = new WeakSet<Found>();

/** Whether a file is the sidecar of an upload, or an upload that has not finished. */
export async function isUploadInternal(file: Found): Promise<boolean> {
  if (cleared.has(file)) return false;
  const { path } = file;
  if (path.endsWith(SIDECAR_ENDING) && (await readSidecar(path.slice(0, -SIDECAR_ENDING.length)))) return true;
  const upload = plainFileAt(path + SIDECAR_ENDING) && (await readPublished(path));
  if (upload && upload.state !== 'finished') return true;
  cleared.add(file);
  return false;
}
