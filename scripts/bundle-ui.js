// Builds the React entries into dist/ui. They share chunks, and hold every library but React.
import { rmSync, writeFileSync } from 'node:fs';
import { build } from 'rolldown';
import { inlineCss } from './inline-css.js';
import { licencesOf } from './licences.js';

const DIR = 'dist/ui';

/** A server component may import these, and gets references that a browser fills in. */
const CLIENT_ENTRIES = {
  index: 'src/ui/index.ts',
  header: 'src/ui/entries/header.ts',
  footer: 'src/ui/entries/footer.ts',
  dashboard: 'src/ui/entries/dashboard.ts',
  uploader: 'src/ui/uploader/index.ts',
};
const PLAIN_ENTRIES = { blocklets: 'src/ui/entries/blocklets.ts', utils: 'src/ui/entries/utils.ts' };

rmSync(`${DIR}/chunks`, { recursive: true, force: true });

const css = inlineCss();
const { output } = await build({
  input: { ...CLIENT_ENTRIES, ...PLAIN_ENTRIES },
  platform: 'neutral',
  // Uppy's libraries have a variant for Node, which must stay out.
  resolve: {
    mainFields: ['module', 'main'],
    aliasFields: [['browser']],
    conditionNames: ['browser', 'import', 'default'],
  },
  tsconfig: 'tsconfig.browser.json',
  external: /^react(-dom)?(\/|$)/,
  plugins: [css],
  onLog: (level, log, report) => log.code !== 'MODULE_LEVEL_DIRECTIVE' && report(level, log),
  output: {
    dir: DIR,
    chunkFileNames: 'chunks/[name]-[hash].js',
    banner: ({ isEntry, name }) => (isEntry && name in CLIENT_ENTRIES ? "'use client';" : ''),
    minify: 'dce-only',
    comments: { legal: true, annotation: true, jsdoc: false },
  },
});

writeFileSync(`${DIR}/style-hashes.json`, `${JSON.stringify(css.hashes, null, 2)}\n`);
writeFileSync(`${DIR}/LICENSES.txt`, licencesOf(output));
