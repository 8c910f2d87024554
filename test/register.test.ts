import { execFile } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { describe, expect, it } from 'vitest';
import { type Files, tempFolder } from './support/folders.ts';

const REGISTER = fileURLToPath(new URL('../dist/compat/register.js', import.meta.url));
const { exports } = JSON.parse(readFileSync(new URL('../package.json', import.meta.url), 'utf8'));
const SDK_ENTRIES = Object.keys(exports).flatMap((entry) => (entry.startsWith('./sdk') ? [entry.slice(2)] : []));

describe.each([
  ['import', '--import', 'main.mjs'],
  ['import', '--require', 'main.mjs'],
  ['require', '--require', 'main.cjs'],
])('%s after node %s', (load, flag, main) => {
  /** Runs a function body in a folder of its own. The process has to end by itself, and print no warning. */
  async function run(body: string, files: Files = {}) {
    const script = `const load = async (name) => ${load}(name);
      (async () => { ${body} })().then((result) => console.log(JSON.stringify(result)));`;
    const cwd = tempFolder({ ...files, [main]: script });
    const options = { cwd, env: { BLOCKLET_APP_DATA_DIR: cwd }, timeout: 30_000 };
    const { stdout, stderr } = await promisify(execFile)(process.execPath, [flag, REGISTER, main], options);
    expect(stderr).toBe('');
    return JSON.parse(stdout);
  }

  it('gives one module for each spelling of an entry, and keeps no process alive', async () => {
    const body = `const same = [];
      for (const entry of ${JSON.stringify(SDK_ENTRIES)}) {
        const ours = await load('blockyard/' + entry);
        const names = [entry, entry.replace('sdk', 'sdk/lib')].map((name) => '@blocklet/' + name);
        if (ours.default && (await Promise.all(names.map(load))).every((other) => other === ours)) same.push(entry);
      }
      const { events, components } = await load('@blocklet/sdk/lib/config.js');
      events.on('envUpdate', () => {});
      return [same, components.length];`;
    const registry = { '.config/config.json': '{"components":[{"name":"api"}]}' };
    expect(await run(body, registry)).toEqual([SDK_ENTRIES, 1]);
  });

  it('leaves an installed package alone, even where it lacks a path', async () => {
    const body = `return [(await load('@blocklet/sdk')).origin, await load('@blocklet/sdk/config').catch((e) => e.code)];`;
    const installed = {
      'node_modules/@blocklet/sdk/package.json': '{"main":"index.js"}',
      'node_modules/@blocklet/sdk/index.js': 'exports.origin = "installed";',
    };
    expect(await run(body, installed)).toEqual(['installed', expect.stringContaining('MODULE_NOT_FOUND')]);
  });

  it('says what Blockyard lacks, and leaves other errors as they are', async () => {
    const body = `const names = ['@blocklet/sdk/lib/nothing', '@blocklet/nothing', 'absent'];
      return Promise.all(names.map((name) => load(name).catch((e) => e.code + ' ' + e.message)));`;
    const [path, whole, other] = await run(body);
    expect(path).toMatch(/MODULE_NOT_FOUND .*'@blocklet\/sdk\/lib\/nothing': Blockyard lacks it/);
    expect(whole).toContain('npm install @blocklet/nothing');
    expect(other).toMatch(/MODULE_NOT_FOUND Cannot find \w+ 'absent'(?!: Blockyard)/);
  });
});
