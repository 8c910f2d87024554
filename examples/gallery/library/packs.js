// The pictures that resource packs bring. Packs come and go while the app runs, so nothing is remembered.
import { readdir } from 'node:fs/promises';
import { extname, parse } from 'node:path';
import { getRelativeUrl, getResources } from 'blockyard/sdk/component';
import { env } from 'blockyard/sdk/config';
import { initStaticResourceMiddleware } from 'blockyard/uploader-server';

const PHOTOS = { did: env.componentDid, type: 'photos' };
const EXTENSIONS = ['.avif', '.jpeg', '.jpg', '.png', '.svg', '.webp'];

export const servePacks = initStaticResourceMiddleware({
  resourceTypes: [{ ...PHOTOS, whitelist: EXTENSIONS }],
  // Another pack may bring another picture under the same name.
  options: { maxAge: '1h', immutable: false },
});

export async function listPackPhotos() {
  // Of two files with one name, the later pack's is served, and so it is the one listed.
  const photos = new Map();
  for (const pack of getResources({ types: [PHOTOS] })) {
    for (const file of await picturesIn(pack.path)) {
      photos.set(file, {
        title: parse(file)
          .name.replaceAll('-', ' ')
          .replace(/^./, (first) => first.toUpperCase()),
        page: `/photos/${encodeURIComponent(parse(file).name)}`,
        author: pack.title,
        url: getRelativeUrl('packs', encodeURIComponent(file)),
      });
    }
  }
  return [...photos.values()];
}

async function picturesIn(folder) {
  const files = await readdir(folder).catch((error) => (error.code === 'ENOENT' ? [] : Promise.reject(error)));
  return files.filter((file) => !file.startsWith('.') && EXTENSIONS.includes(extname(file).toLowerCase())).sort();
}
