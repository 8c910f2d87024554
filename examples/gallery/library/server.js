import { auth, csrf, session } from 'blockyard/sdk/middlewares';
import express from 'express';
import { listPackPhotos, servePacks } from './packs.js';
import { listUploadedPhotos, removePhoto, uploads } from './uploads.js';

const signedIn = auth();
const signedInToChange = (req, res, next) => (['GET', 'HEAD'].includes(req.method) ? next() : signedIn(req, res, next));

const app = express();

app.get('/api/photos', session({ componentCall: true }), auth({ roles: ['component'] }), async (_req, res) => {
  res.json({ photos: [...(await listUploadedPhotos()), ...(await listPackPhotos())] });
});
app.delete('/api/photos/:id', csrf(), signedIn, removePhoto);
app.use('/uploads', csrf(), signedInToChange, uploads.handle);
app.use('/packs', servePacks);

app.listen(process.env.BLOCKLET_PORT);
