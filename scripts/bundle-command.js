// Replaces the command's entry with a bundle. Loading some 500 separate modules would take half of the host's start,
// and a fifth of its memory. The SDK is not bundled.
import { writeFileSync } from 'node:fs';
import { isBuiltin } from 'node:module';
import { build } from 'rolldown';
import { licencesOf } from './licences.js';

// Plain JavaScript that every start loads. All other packages are loaded from node_modules, when they are needed.
const INLINED = /^(kysely|zod|yaml|commander|semver|cookie|@scure\/base)(\/|$)/;
// Three small functions of a large package, which is never installed.
const ICONS = /^@iconify\/utils\//;
// The passkey library and what it needs, 23 packages, become one chunk that is loaded at first use and never installed.
const PASSKEYS = /@simplewebauthn[\\/]|@peculiar[\\/]|node_modules[\\/](asn1js|pvtsutils|tsyringe)[\\/]/;

const { output } = await build({
  input: 'src/cli/main.ts',
  platform: 'node',
  external: (id, importer = '') =>
    isBuiltin(id) ||
    !(/^[./]/.test(id) || INLINED.test(id) || ICONS.test(id) || PASSKEYS.test(id) || PASSKEYS.test(importer)),
  output: {
    dir: 'dist',
    entryFileNames: 'cli/main.js',
    chunkFileNames: 'command/[name]-[hash].js',
    minify: 'dce-only',
    comments: { legal: true, annotation: false, jsdoc: false },
  },
});

writeFileSync('dist/command/LICENSES.txt', licencesOf(output));
