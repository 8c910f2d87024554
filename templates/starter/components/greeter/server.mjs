import { createServer } from 'node:http';
import { env } from 'blockyard/sdk/config';
import { verifySig } from 'blockyard/sdk/middlewares/component';

createServer((req, res) => {
  // Only the app's own components get past this check.
  verifySig(req, res, () => {
    res.setHeader('content-type', 'application/json');
    res.end(JSON.stringify({ greeting: env.GREETING }));
  });
}).listen(process.env.BLOCKLET_PORT);
