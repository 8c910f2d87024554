import { execFileSync, spawnSync } from 'node:child_process';
import { join } from 'node:path';

export const hasOpenssl = spawnSync('openssl', ['version']).status === 0;

/** Writes a self-signed certificate for a name such as `IP:127.0.0.1` or `DNS:localhost`, and its key. */
export function writeCertificate(dir: string, name: string) {
  const files = { certificate: join(dir, 'fullchain.pem'), key: join(dir, 'privkey.pem') };
  const request = 'req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -days 1 -subj /CN=test'.split(' ');
  const details = ['-addext', `subjectAltName=${name}`, '-keyout', files.key, '-out', files.certificate];
  execFileSync('openssl', [...request, ...details], { stdio: 'ignore' });
  return files;
}
