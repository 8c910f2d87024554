// Replaces the command's entry with a bundle. Loading some 500 separate modules would take half of the host's start,
// and a fifth of its memory. The SDK is not bundled.
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { isBuiltin } from 'node:module';
import { join } from 'node:path';
import { build } from 'rolldown';

// Plain JavaScript that every start loads. All other packages are loaded from node_modules, when they are needed.
const INLINED = /^(kysely|zod|yaml|commander|semver|cookie|@scure\/base)(\/|$)/;
// The passkey library and what it needs, 23 packages, become one chunk that is loaded at first use and never installed.
const PASSKEYS = /@simplewebauthn[\\/]|@peculiar[\\/]|node_modules[\\/](asn1js|pvtsutils|tsyringe)[\\/]/;

const { output } = await build({
  input: 'src/cli/main.ts',
  platform: 'node',
  external: (id, importer = '') =>
    isBuiltin(id) || !(/^[./]/.test(id) || INLINED.test(id) || PASSKEYS.test(id) || PASSKEYS.test(importer)),
  output: {
    dir: 'dist',
    entryFileNames: 'cli/main.js',
    chunkFileNames: 'command/[name]-[hash].js',
    minify: 'dce-only',
    comments: { legal: true, annotation: false, jsdoc: false },
  },
});

const packages = output
  .flatMap(({ moduleIds = [] }) => moduleIds)
  .flatMap((id) => /^.*node_modules[\\/]((?:@[^\\/]+[\\/])?[^\\/]+)/.exec(id)?.[0] ?? []);
const licences = [...new Set(packages)].sort().map((dir) => {
  const { name, version, license } = JSON.parse(readFileSync(join(dir, 'package.json'), 'utf8'));
  const file = readdirSync(dir).find((each) => /^licen[cs]e/i.test(each));
  return `${name} ${version} (${license})\n\n${file ? readFileSync(join(dir, file), 'utf8') : ''}`;
});
writeFileSync('dist/command/LICENSES.txt', licences.join('\n\n'));
