// The gallery with data in it, for the tests that move it elsewhere.
import { createHash } from 'node:crypto';
import { fileURLToPath } from 'node:url';
import { expect } from 'vitest';
import { createOwner, invite, signIn, Visitor } from './accounts.ts';
import { getJson } from './apps.ts';
import type { startHost } from './host.ts';
import { jpeg } from './photos/pictures.ts';

export const GALLERY = fileURLToPath(new URL('../../examples/gallery', import.meta.url));

type Host = Awaited<ReturnType<typeof startHost>>;

async function upload(visitor: Visitor, name: string) {
  const [body, tus] = [await jpeg(), { 'tus-resumable': '1.0.0' }];
  const declared = { 'upload-length': String(body.length), 'upload-metadata': `filename ${btoa(name)}` };
  const created = await visitor.fetch('/library/uploads', { method: 'POST', headers: { ...tus, ...declared } });
  const headers = { ...tus, 'upload-offset': '0', 'content-type': 'application/offset+octet-stream' };
  const finished = await visitor.fetch(created.headers.get('location') ?? '', { method: 'PATCH', headers, body });
  expect(finished.status).toBe(200);
}

async function creditOf(visitor: Visitor) {
  return (await (await visitor.fetch('/library/api/credit')).json()).remaining;
}

async function photosAt(url: string) {
  const { photos } = await getJson(`${url}/api/photos`);
  for (const photo of photos) {
    const response = await fetch(url + photo.url);
    expect(response.status).toBe(200);
    photo.sha256 = createHash('sha256')
      .update(await response.bytes())
      .digest('hex');
  }
  return photos;
}

/**
 * Adds users, photos, balances and a setting. It leaves `web` stopped, with the event of a new member waiting for it.
 * @returns A check that a gallery has all of that, and goes on working.
 */
export async function stockGallery(host: Host) {
  const owner = await createOwner(host);
  const member = await invite(host, 'member', { fullName: 'Zoë Member' });
  await upload(owner, 'Harbour.jpg');
  await upload(member, 'Roofs.jpg');
  await upload(member, 'Garden.jpg');
  const photos = await photosAt(host.url);
  expect(photos).toHaveLength(11);
  await host.cli('config', 'set', 'library', 'WELCOME_CREDITS', '7');
  await host.cli('component', 'stop', 'web');
  await invite(host, 'member', { fullName: 'Late Comer' });

  return async function expectSameGallery(moved: Host) {
    const users = await Promise.all([owner, member].map(({ user }) => signIn(moved.url, user.email)));
    const identities = (visitors: Visitor[]) => visitors.map(({ user }) => [user.did, user.role, user.fullName]);
    expect(identities(users)).toEqual(identities([owner, member]));
    expect(await photosAt(moved.url)).toEqual(photos);
    expect(await Promise.all(users.map(creditOf))).toEqual([19, 18]);
    await expect.poll(async () => (await getJson(`${moved.url}/api/people`)).newest).toContain('Late Comer');

    const stillSignedIn = new Visitor(moved.url);
    for (const [name, value] of member.cookies) stillSignedIn.cookies.set(name, value);
    await upload(stillSignedIn, 'After the move.jpg');
    expect(await creditOf(stillSignedIn)).toBe(17);
    expect(await creditOf(await invite(moved))).toBe(7);
    expect((await moved.cli('billing', 'verify')).stdout).toContain('agrees with the ledger');
  };
}
