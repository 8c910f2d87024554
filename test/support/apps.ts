import { stringify } from 'yaml';
import { type Files, tempFolder } from './folders.ts';

/** Answers every request with its own pid, variables and request. `/slow?ms` waits first, and `/exit` crashes. */
export const SERVER = `
require('node:http').createServer((req, res) => {
  if (req.url === '/exit') process.exit(1);
  const reply = () => res.end(JSON.stringify({ pid: process.pid, url: req.url, headers: req.headers, env: process.env }));
  setTimeout(reply, Number(/^\\/slow\\?(\\d+)/.exec(req.url)?.[1] ?? 0));
}).listen(process.env.BLOCKLET_PORT);
`;

/**
 * A temporary app with one component for each entry, in a folder and at a mount point of that name.
 * `code` is its index.js, and the other fields go into its manifest.
 */
export function appOf(
  components: Record<string, { code?: string; [field: string]: unknown }>,
  files: Files = {},
  root = {},
) {
  const entries = Object.keys(components).map((name) => ({ name, mountPoint: `/${name}`, source: { path: name } }));
  const written = Object.entries(components).flatMap(([name, { code = SERVER, ...fields }]) => [
    [`${name}/blocklet.yml`, manifestOf(name, fields)],
    [`${name}/index.js`, code],
  ]);
  const manifest = stringify({ name: 'app', components: entries, ...root });
  return tempFolder({ 'blocklet.yml': manifest, ...Object.fromEntries(written), ...files });
}

export function manifestOf(name: string, fields: object = {}) {
  return stringify({ name, main: 'index.js', ...fields });
}

export async function getJson(url: string, init?: RequestInit) {
  return (await fetch(url, init)).json();
}

export async function statusAt(url: string, init?: RequestInit) {
  const response = await fetch(url, init);
  await response.arrayBuffer();
  return response.status;
}

/** An orphan that nobody has reaped yet still has its pid, but is dead. */
export function isAlive(pid: number) {
  const { stdout } = process.getBuiltinModule('node:child_process').spawnSync('ps', ['-o', 'stat=', '-p', String(pid)]);
  return /^\s*[^Z\s]/.test(String(stdout));
}
