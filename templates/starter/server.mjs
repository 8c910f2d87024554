// The host supplies `blockyard/...` imports, so this runs with nothing installed.
import { readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { call } from 'blockyard/sdk/component';

const page = readFileSync(new URL('index.html', import.meta.url));

createServer(async (req, res) => {
  const [pathname] = req.url.split('?');
  if (pathname === '/') return res.writeHead(200, { 'content-type': 'text/html; charset=utf-8' }).end(page);
  if (pathname !== '/api/greeting') return res.writeHead(404).end('Not found');

  res.setHeader('content-type', 'application/json');
  try {
    const { data } = await call({ name: 'greeter', method: 'GET', path: '/greeting' });
    res.end(JSON.stringify(data));
  } catch (error) {
    res.writeHead(502).end(JSON.stringify({ error: error.message }));
  }
}).listen(process.env.BLOCKLET_PORT);
