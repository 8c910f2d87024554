// Replaces the command's entry with a bundle. Loading some 500 separate modules would take half of the host's start,
// and a fifth of its memory. The SDK is not bundled.
import { build } from 'rolldown';

// Plain JavaScript that every start loads. All other packages are loaded from node_modules, when they are needed.
const INLINED = /^(kysely|zod|yaml|commander|semver|cookie|@scure\/base)(\/|$)/;

await build({
  input: 'src/cli/main.ts',
  platform: 'node',
  external: (id) => !/^[./]/.test(id) && !INLINED.test(id),
  output: {
    dir: 'dist',
    entryFileNames: 'cli/main.js',
    chunkFileNames: 'command/[name]-[hash].js',
    minify: 'dce-only',
    comments: { legal: true, annotation: false, jsdoc: false },
  },
});
