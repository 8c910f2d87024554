import { readdirSync } from 'node:fs';
import { parse } from 'node:path';
import { getRelativeUrl, getResources } from 'blockyard/sdk/component';
import { env } from 'blockyard/sdk/config';
import { auth, session } from 'blockyard/sdk/middlewares';
import express from 'express';

const packs = () => getResources({ types: [{ did: env.componentDid, type: 'photos' }] });

const app = express();

app.get('/api/photos', session({ componentCall: true }), auth({ roles: ['component'] }), (_req, res) => {
  const photos = packs().flatMap((pack) =>
    readdirSync(pack.path).map((file) => ({
      title: parse(file).name.replaceAll('-', ' '),
      page: `/photos/${encodeURIComponent(parse(file).name)}`,
      author: pack.title,
      url: getRelativeUrl('packs', pack.did, encodeURIComponent(file)),
    })),
  );
  res.json({ photos });
});

app.get('/packs/:did/:file', (req, res, next) => {
  const pack = packs().find(({ did }) => did === req.params.did);
  if (pack) res.sendFile(req.params.file, { root: pack.path });
  else next();
});

app.listen(process.env.BLOCKLET_PORT);
