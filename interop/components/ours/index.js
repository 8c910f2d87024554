// The names under @blocklet would lead to the published SDK here, because it is installed.
import { call } from 'blockyard/sdk/component';
import { session } from 'blockyard/sdk/middlewares/session';
import express from 'express';

const app = express().use(express.json());
app.post('/do/call', async (req, res) => {
  try {
    res.json({ result: (await call(req.body[0], { retries: 1 })).data });
  } catch (error) {
    res.json({ error: error.message });
  }
});
app.post('/pid', (_req, res) => res.json(process.pid));
app.use('/echo', session({ componentCall: true, strictMode: true }), (req, res) => {
  res.json({ caller: req.user?.did, method: req.method, path: req.path, query: req.query, body: req.body });
});
app.listen(process.env.BLOCKLET_PORT);
