/** @import { Context } from './types.js' */
import { execFile } from 'node:child_process';
import { mkdirSync, mkdtempSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { freePort, projectFile, startServer } from './processes.js';

const BIN = projectFile('bin/blockyard.js');

export const BUILT_IN = 'built in';

/**
 * Runs `blockyard start` on a new app until it is healthy. Each component is mounted at its name.
 * @param {Context} context
 * @param {Record<string, string>} programs for each component's name, its file in programs/, or `BUILT_IN`
 * @param {Record<string, string>} [env]
 * @param {object} [fields] for each component's manifest
 */
export async function startApp(context, programs, env, fields) {
  const dir = writeApp(context, programs, fields);
  const port = await freePort();
  const url = `http://127.0.0.1:${port}`;
  const readyUrl = `${url}/.well-known/service/health`;
  const host = await startServer(context, [process.execPath, BIN, 'start', dir, '--port', `${port}`], {
    readyUrl,
    env,
  });

  /** @param {string} name */
  async function statusOf(name) {
    const args = [BIN, 'status', '--json', '--data', join(dir, '.blockyard')];
    /** @type {{ components: { name: string, port: number, pid: number }[] }} */
    const { components } = JSON.parse((await promisify(execFile)(process.execPath, args)).stdout);
    const found = components.find((each) => each.name === name);
    if (!found) throw new Error(`The app has no component "${name}".`);
    return found;
  }

  /** @param {string} name */
  const directUrlOf = async (name) => `http://127.0.0.1:${(await statusOf(name)).port}`;
  return { ...host, url, statusOf, directUrlOf };
}

/** @type {(context: Context, programs: Record<string, string>, fields?: object) => string} */
function writeApp(context, programs, fields) {
  const dir = mkdtempSync(join(context.dir, 'app-'));
  const components = Object.entries(programs).map(([name, program]) => {
    if (program === BUILT_IN) return { source: { builtin: name } };
    const source = new URL(`../programs/${program}`, import.meta.url);
    mkdirSync(join(dir, name));
    writeFileSync(join(dir, name, 'index.mjs'), `import ${JSON.stringify(source)};\n`);
    writeFileSync(
      join(dir, name, 'blocklet.yml'),
      JSON.stringify({ name, description: program, main: 'index.mjs', ...fields }),
    );
    return { name, mountPoint: `/${name}`, source: { path: name } };
  });
  writeFileSync(join(dir, 'blocklet.yml'), JSON.stringify({ name: 'bench', description: 'A benchmark', components }));
  return dir;
}
