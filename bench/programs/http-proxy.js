import { Agent, createServer } from 'node:http';
import { createProxyServer } from 'http-proxy-3';

const proxy = createProxyServer({ target: process.env.TARGET, agent: new Agent({ keepAlive: true }), xfwd: true });
createServer((req, res) => proxy.web(req, res, {}, () => res.destroy())).listen(
  Number(process.env.BLOCKLET_PORT),
  '127.0.0.1',
);
