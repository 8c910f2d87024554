// As cheap as a Node server can be, so that the proxy in front of it is what gets measured.
import { createServer } from 'node:http';
import { pipeline, Readable } from 'node:stream';

const REPLY = Buffer.alloc(1024, 'x');
const MEGABYTE = Buffer.alloc(1e6, 'x');

createServer((req, res) => {
  const megabytes = Number(req.headers['x-megabytes']);
  if (req.method === 'PUT') {
    let bytes = 0;
    req.on('data', (chunk) => (bytes += chunk.length)).on('end', () => res.end(String(bytes)));
  } else if (megabytes) {
    pipeline(Readable.from(Array(megabytes).fill(MEGABYTE)), res, () => {});
  } else {
    res.writeHead(200, { 'content-type': 'text/plain', 'content-length': REPLY.length }).end(REPLY);
  }
}).listen(Number(process.env.BLOCKLET_PORT), '127.0.0.1');
