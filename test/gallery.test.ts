import { fileURLToPath } from 'node:url';
import { expect, test } from 'vitest';
import { getJson, statusAt } from './support/apps.ts';
import { tempFolder } from './support/folders.ts';
import { startHost } from './support/host.ts';

const GALLERY = fileURLToPath(new URL('../examples/gallery', import.meta.url));

test('the gallery lists its pack through a signed call', async () => {
  const host = await startHost(GALLERY, { data: tempFolder() });
  expect(await statusAt(host.url)).toBe(200);
  const { photos } = await getJson(`${host.url}/api/photos`);
  expect(photos).toHaveLength(8);
  expect(await statusAt(host.url + photos[0].url)).toBe(200);
  expect(await statusAt(`${host.url}/library/api/photos`)).toBe(401);

  const page = await fetch(host.url + photos[0].page, { headers: { accept: 'text/html', cookie: 'login_token=a' } });
  expect(await page.text()).toContain(`<title>${photos[0].title}</title>`);
  expect(page.headers.get('set-cookie')).toMatch(/^x-csrf-token=/);
  expect(await statusAt(`${host.url}/photos/missing`)).toBe(404);
  expect(await (await fetch(`${host.url}/sitemap.xml`)).text()).toContain(`<loc>${host.url}${photos[0].page}</loc>`);
});
