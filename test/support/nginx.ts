// Debian's nginx with deploy/nginx.conf, in front of hosts on loopback.
import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { Agent, getGlobalDispatcher, setGlobalDispatcher } from 'undici';
import { onTestFinished, vi } from 'vitest';
import { hasOpenssl, writeCertificate } from './certificates.ts';
import { tempFolder, writeFiles } from './folders.ts';

const BINARY = ['nginx', '/usr/sbin/nginx'].find((name) => spawnSync(name, ['-v']).status === 0);
const SITE = new URL('../../deploy/nginx.conf', import.meta.url);

export const hasNginx = BINARY !== undefined && hasOpenssl;
export const NGINX_NEEDS = 'nginx and openssl';

/** Serves HTTPS until the current test ends, with a certificate that `fetch` trusts meanwhile. */
export async function startNginx(port: number, hostPorts: number[]) {
  const dir = tempFolder();
  const certificate = readFileSync(writeCertificate(dir, 'IP:127.0.0.1').certificate);

  const site = readFileSync(SITE, 'utf8')
    .replace(/server 127\.0\.0\.1:3000(.*)/, (_, rest) =>
      hostPorts.map((each) => `server 127.0.0.1:${each}${rest}`).join('\n'),
    )
    .replace('listen 443', `listen 127.0.0.1:${port}`)
    .replaceAll('/etc/ssl/app', dir);
  const folders = ['client_body', 'proxy', 'fastcgi', 'uwsgi', 'scgi'].map((name) => `${name}_temp_path ${name};`);
  writeFiles(dir, {
    'nginx.conf': `daemon off; master_process off; pid nginx.pid; error_log stderr;
      events {} http { access_log off; ${folders.join(' ')} ${site} }`,
  });

  const server = spawn(BINARY as string, ['-p', dir, '-c', 'nginx.conf', '-e', 'stderr']);
  const exited = once(server, 'exit');
  let log = '';
  server.stderr.on('data', (text) => (log = (log + text).slice(-5000)));
  const before = getGlobalDispatcher();
  const trusting = new Agent({ connect: { ca: certificate } });
  setGlobalDispatcher(trusting);
  onTestFinished(async () => {
    setGlobalDispatcher(before);
    server.kill('SIGKILL');
    await Promise.all([exited, trusting.destroy()]);
  });

  const url = `https://127.0.0.1:${port}`;
  const answers = () => fetch(url, { method: 'HEAD' }).catch(() => Promise.reject(new Error(`nginx is down: ${log}`)));
  await vi.waitFor(answers, { timeout: 15_000 });
  return { url, certificate };
}
