import { call } from 'blockyard/sdk/component';
import { csrf, fallback, session, sitemap } from 'blockyard/sdk/middlewares';
import { subscribe } from 'blockyard/sdk/service/eventbus';
import express from 'express';
import { followMembers, newestMembers } from './members.js';

const PAGES = ['/', '/dashboard/photos', '/dashboard/all'];

async function listPhotos() {
  const { data } = await call({ name: 'library', method: 'GET', path: '/api/photos' });
  return data.photos;
}

async function describePage(req) {
  if (PAGES.includes(req.path)) return {};
  const photo = (await listPhotos()).find(({ page }) => page === req.path);
  if (photo) return { title: photo.title, description: `A photo by ${photo.author}`, ogImage: photo.url };
  req.res.status(404);
  return { title: 'No such photo' };
}

async function writeSitemap(write) {
  write({ url: '/', changefreq: 'daily' });
  for (const { page, url, title } of await listPhotos()) write({ url: page, img: [{ url, title }] });
}

subscribe(followMembers);

const app = express();

app.use(csrf());
app.get('/api/photos', async (_req, res) => res.json({ photos: await listPhotos() }));
app.get('/api/people', session(), (req, res) => {
  res.json({ you: req.user?.fullName, newest: newestMembers(3).map(({ fullName }) => fullName) });
});
app.get('/sitemap.xml', sitemap(writeSitemap));
app.use(express.static('dist', { index: false }));
app.use(fallback('index.html', { root: 'dist', getPageData: describePage }));

app.listen(process.env.BLOCKLET_PORT);
