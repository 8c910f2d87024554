// Cleans pictures, and looks at them through other people's readers: sharp, exiftool and libheif.
import { execFileSync, spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import sharp from 'sharp';
import type { TestContext } from 'vitest';
import { cleanPhoto } from '../../../src/files/photos/clean-photo.ts';
import { tempFolder } from '../folders.ts';
import { need } from '../needs.ts';

const digest = (bytes: Buffer) => createHash('sha256').update(bytes).digest('hex');

export function needTools(context: TestContext, ...commands: string[]) {
  for (const command of commands) need(context, spawnSync('which', [command]).status === 0, command);
}

/** Cleans a file whose name says nothing of its format. */
export async function clean(bytes: Buffer) {
  const path = join(tempFolder({ upload: bytes }), 'upload');
  const result = await cleanPhoto(path);
  return { result, path, bytes: readFileSync(path) };
}

/** All that decides how a picture looks. */
export async function appearance(bytes: Buffer, options: sharp.SharpOptions = {}) {
  const image = sharp(bytes, { failOn: 'error', ...options });
  const { width, height, orientation, icc, space, depth } = await image.metadata();
  const pixels = await image.raw({ depth: depth === 'ushort' ? 'ushort' : 'uchar' }).toBuffer();
  return { width, height, orientation, space, profile: icc && digest(icc), pixels: digest(pixels) };
}

/** The pixels of every picture and auxiliary picture, as libheif decodes them. */
export function heifPixels(bytes: Buffer) {
  const dir = tempFolder({ 'in.heic': bytes });
  execFileSync('heif-convert', ['--with-aux', 'in.heic', 'out.y4m'], { cwd: dir });
  return readdirSync(dir)
    .filter((name) => name.startsWith('out'))
    .map((name) => digest(readFileSync(join(dir, name))));
}

/** Every tag that exiftool finds, in embedded pictures too, as `[group:name, value]`. */
export function readTags(bytes: Buffer): [string, string][] {
  const path = join(tempFolder({ picture: bytes }), 'picture');
  const output = execFileSync('exiftool', ['-a', '-u', '-ee', '-G1', '-args', '--System:all', path], {
    encoding: 'latin1',
  });
  return [...output.matchAll(/^-([^=]+)=(.*)$/gm)].map(([, name, value]) => [name, value]);
}

const PERSONAL =
  /GPS|Location|City|Country|Altitude|Serial|Thumbnail|PreviewImage|Owner|Artist|Author|Creator|Date|:Model$|UniqueID|DocumentID|Comment|^IPTC|^Photoshop/;

/** A colour profile names its maker and its date, and stays as it is. A date of zeros is none. */
export const personalTagsIn = (tags: [string, string][]) =>
  tags.filter(([name, value]) => PERSONAL.test(name) && !name.startsWith('ICC') && !value.startsWith('0000:'));

export const displayTagsIn = (tags: [string, string][]) =>
  tags.filter(([name]) =>
    /^(ICC|XMP-hdrgm|IFD0:Orientation)|Rotation$|HDRHeadroom|HDRGain|^ExifIFD:ColorSpace|AuxiliaryImageType/.test(name),
  );
