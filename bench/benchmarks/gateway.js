// Replies of 1 kB through three proxies, each one process, in front of the same component.
/** @import { Benchmark, Context } from '../harness/types.js' */
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { startApp } from '../harness/app.js';
import { freePort, startProgram, startServer } from '../harness/processes.js';
import { wrk } from '../harness/wrk.js';

const metric = 'requests/s';

/** @type {Benchmark} */
export default async function gateway(context) {
  const app = await startApp(context, { origin: 'origin.js' });
  const target = await app.directUrlOf('origin');
  const proxy = await startProgram(context, 'http-proxy.js', { TARGET: target });
  const load = { connections: 64, seconds: context.quick ? 1 : 3 };
  /** @param {string} url */
  const through = (url) => async () => ({ [metric]: await wrk(`${url}/origin/reply`, load) });
  return {
    subjects: {
      blockyard: through(app.url),
      'http-proxy-3': through(proxy.url),
      nginx: through(await startNginx(context, target)),
    },
    goals: [
      { metric, peer: 'http-proxy-3', atLeast: 1.3 },
      { metric, peer: 'nginx', atLeast: 0.5 },
    ],
    floor: 'nginx',
    warmUp: true,
  };
}

/** @type {(context: Context, target: string) => Promise<string>} */
async function startNginx(context, target) {
  const address = `127.0.0.1:${await freePort()}`;
  const file = join(context.dir, 'nginx.conf');
  const tempPaths = ['client_body', 'proxy', 'fastcgi', 'uwsgi', 'scgi'].map((kind) => `${kind}_temp_path ${kind};`);
  writeFileSync(
    file,
    `daemon off; master_process off; pid nginx.pid; events {}
    http {
      access_log off; keepalive_requests 10000000; ${tempPaths.join(' ')}
      upstream origin { server ${new URL(target).host}; keepalive 128; keepalive_requests 10000000; keepalive_timeout 4s; }
      server {
        listen ${address};
        location / {
          proxy_pass http://origin; proxy_http_version 1.1;
          proxy_set_header Connection ""; proxy_set_header X-Forwarded-For $remote_addr;
        }
      }
    }`,
  );
  const url = `http://${address}`;
  // Debian keeps nginx off an ordinary user's PATH.
  const env = { PATH: `${process.env.PATH}:/usr/sbin` };
  await startServer(context, ['nginx', '-p', context.dir, '-c', file, '-e', 'stderr'], { readyUrl: url, env });
  return url;
}
