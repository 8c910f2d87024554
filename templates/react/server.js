import { createServer } from 'node:http';
import { csrf, fallback, session } from 'blockyard/sdk/middlewares';
import express from 'express';

const app = express();
const server = createServer(app);

app.use('/api', csrf(), session());
app.post('/api/greeting', (req, res) => {
  if (!req.user) return res.status(401).json({ error: 'Sign in first.' });
  res.json({ greeting: `Hello, ${req.user.fullName}. Your role is ${req.user.role}.` });
});

if (process.env.NODE_ENV === 'development') {
  const vite = await import('vite');
  const { middlewares } = await vite.createServer({ server: { middlewareMode: true, ws: { server } } });
  app.use(middlewares);
} else {
  // Their names change with their content.
  app.use('/assets', express.static('dist/assets', { immutable: true, maxAge: '1y' }));
  app.use(express.static('dist', { index: false }));
  app.use(fallback('index.html', { root: 'dist' }));
}

server.listen(process.env.BLOCKLET_PORT);
