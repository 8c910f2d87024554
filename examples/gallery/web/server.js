import { call } from 'blockyard/sdk/component';
import express from 'express';

const app = express();

app.get('/api/photos', async (_req, res) => {
  const { data } = await call({ name: 'library', method: 'GET', path: '/api/photos' });
  res.json(data);
});
app.use(express.static('public'));

app.listen(process.env.BLOCKLET_PORT);
