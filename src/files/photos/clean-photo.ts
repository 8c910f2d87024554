import { randomBytes } from 'node:crypto';
import { open, rename, rm, writeFile } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { planHeif } from './heif.ts';
import { planJpeg } from './jpeg.ts';
import { PICTURE_HEAD_BYTES, type PictureFormat, pictureFormat } from './picture-format.ts';
import type { Plan } from './plan.ts';
import { planPng } from './png.ts';
import { Source } from './source.ts';
import { planTiff } from './tiff.ts';
import { Uncleanable } from './uncleanable.ts';
import { planWebp } from './webp.ts';

export type CleanPhotoResult =
  | { status: 'cleaned'; format: PictureFormat }
  | { status: 'nothing-to-remove'; format: PictureFormat }
  | { status: 'not-a-picture' }
  /** The file is as it was, and may still hold personal metadata. `reason` is a sentence. */
  | { status: 'kept-whole'; format: PictureFormat; reason: string };

/** How the name of a half-written copy begins. A killed process can leave one beside the picture. */
const CLEANING_PREFIX = '.cleaning-';

const unsupported = (what: string) => (): never => {
  throw new Uncleanable(`Metadata is not removed from ${what} files.`);
};

const PLANNERS: Record<PictureFormat, (source: Source) => Promise<Plan>> = {
  jpeg: planJpeg,
  png: planPng,
  webp: planWebp,
  tiff: planTiff,
  heic: planHeif,
  avif: planHeif,
  gif: unsupported('GIF'),
  jxl: unsupported('JPEG XL'),
  jp2: unsupported('JPEG 2000'),
  psd: unsupported('Photoshop'),
  raw: unsupported('camera raw'),
};

/**
 * Removes location and other personal metadata from the picture at `path`, which is recognised by its content.
 * Orientation, colour profile, gain map and pixel data stay exactly as they are.
 *
 * The file is replaced atomically, and is on disk when this resolves. A second call finds nothing to remove.
 * It rejects only if the file system fails, as on a full disk, and never because of what the file holds.
 */
export async function cleanPhoto(path: string): Promise<CleanPhotoResult> {
  const file = await open(path);
  try {
    const { size, mode } = await file.stat();
    const source = Source.ofFile(file, size);
    const format = pictureFormat(await source.read(0, Math.min(size, PICTURE_HEAD_BYTES)));
    if (!format) return { status: 'not-a-picture' };
    let plan: Plan;
    try {
      plan = await PLANNERS[format](source);
    } catch (error) {
      if (error instanceof Uncleanable) return { status: 'kept-whole', format, reason: error.message };
      throw error;
    }
    if (await plan.changesNothing(source)) return { status: 'nothing-to-remove', format };
    await replace(path, plan.bytes(source), mode);
    return { status: 'cleaned', format };
  } finally {
    await file.close();
  }
}

async function replace(path: string, bytes: AsyncIterable<Buffer>, mode: number): Promise<void> {
  const temporary = join(dirname(path), CLEANING_PREFIX + randomBytes(8).toString('hex'));
  const file = await open(temporary, 'wx', 0o600);
  try {
    await writeFile(file, bytes);
    await file.chmod(mode);
    await file.sync();
    await rename(temporary, path);
  } catch (error) {
    await rm(temporary, { force: true });
    throw error;
  } finally {
    await file.close();
  }
  const folder = await open(dirname(path));
  await folder.sync().finally(() => folder.close());
}
