import { auth, csrf, session } from 'blockyard/sdk/middlewares';
import { subscribe } from 'blockyard/sdk/service/eventbus';
import express from 'express';
import { creditOf, welcome } from './credit.js';
import { listPackPhotos, servePacks } from './packs.js';
import { listUploadedPhotos, removePhoto, uploads } from './uploads.js';

const signedIn = auth();
const signedInToChange = (req, res, next) => (['GET', 'HEAD'].includes(req.method) ? next() : signedIn(req, res, next));

subscribe(({ type, data }) => type === 'blocklet.user.added' && welcome(data.object.did));

const app = express();

app.get('/api/photos', session({ componentCall: true }), auth({ roles: ['component'] }), async (_req, res) => {
  res.json({ photos: [...(await listUploadedPhotos()), ...(await listPackPhotos())] });
});
app.get('/api/credit', signedIn, async (req, res) => res.json(await creditOf(req.user.did)));
app.delete('/api/photos/:id', csrf(), signedIn, removePhoto);
app.use('/uploads', csrf(), signedInToChange, uploads.handle);
app.use('/packs', servePacks);

app.listen(process.env.BLOCKLET_PORT);
