// The photos that members add.
import { join, parse } from 'node:path';
import { getRelativeUrl } from 'blockyard/sdk/component';
import { env } from 'blockyard/sdk/config';
import { initLocalStorageServer } from 'blockyard/uploader-server';
import { addEntry, listEntries, removeEntry } from './catalogue.js';
import { charge, checkCredit } from './credit.js';

const MAX_TITLE_LENGTH = 100;

export const uploads = initLocalStorageServer({
  path: join(env.dataDir, 'uploads'),
  maxSize: 50e6,
  // What every browser can show.
  allowedTypes: ['image/jpeg', 'image/png', 'image/webp', 'image/avif'],
  onUploadCreate: (req) => checkCredit(req.user.did),
  async onUploadFinish(req, _res, { id, creation_date, metadata, runtime }) {
    // Everyone can see the gallery, so it takes no photo that may still say where it was taken.
    if (!['cleaned', 'nothing-to-remove'].includes(runtime.photo.status)) {
      const reason = runtime.photo.reason ?? 'It is not a picture.';
      throw {
        status_code: 422,
        body: `This photo's location cannot be removed. ${reason} Export it anew and try again.`,
      };
    }
    const title = [...parse(metadata.filename).name.trim()].slice(0, MAX_TITLE_LENGTH).join('') || 'Untitled';
    const entry = { id, title, author: req.user.fullName, owner: req.user.did, addedAt: creation_date };
    // Only a photo that is taken costs credit, and none is shown unpaid.
    await charge(req.user.did, { id, creation_date });
    await addEntry(entry);
    return describe(entry);
  },
});

export async function listUploadedPhotos() {
  return (await listEntries()).map(describe);
}

/** Its owner may remove a photo, and so may those who run the gallery. */
export async function removePhoto(req, res) {
  const entry = (await listEntries()).find(({ id }) => id === req.params.id);
  if (!entry) return res.status(404).json({ error: 'There is no such photo.' });
  if (entry.owner !== req.user.did && !['owner', 'admin'].includes(req.user.role)) {
    return res.status(403).json({ error: 'Only whoever added a photo, or an admin, can remove it.' });
  }
  // The file goes first: after a crash the photo is still listed, so removing it can be tried again.
  await uploads.delete(entry.id);
  await removeEntry(entry);
  res.status(204).end();
}

function describe({ id, title, author, owner, addedAt }) {
  return { id, title, author, owner, addedAt, page: `/photos/${parse(id).name}`, url: getRelativeUrl('uploads', id) };
}
