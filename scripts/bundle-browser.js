// Builds the scripts and styles that the host sends to browsers, into dist/browser.
import { mkdirSync, writeFileSync } from 'node:fs';
import { bundle } from 'lightningcss';
import { build } from 'rolldown';

const DIR = 'dist/browser';

/** By the name of the built file. */
const SCRIPTS = { accounts: 'src/host/accounts/pages/browser/main.ts' };
const STYLES = { accounts: 'src/host/accounts/pages/browser/styles/main.css' };

/** The oldest major versions that newer syntax is rewritten for. */
const BROWSERS = Object.entries({ chrome: 111, firefox: 121, safari: 16 });

mkdirSync(DIR, { recursive: true });

// One build for each, so that no two share a chunk. A classic script can run before the first paint.
for (const [name, input] of Object.entries(SCRIPTS)) {
  await build({
    input,
    platform: 'browser',
    tsconfig: 'tsconfig.browser.json',
    transform: { target: BROWSERS.map(([browser, major]) => browser + major) },
    output: { file: `${DIR}/${name}.js`, format: 'iife', minify: true },
  });
}

const targets = Object.fromEntries(BROWSERS.map(([browser, major]) => [browser, major << 16]));
for (const [name, filename] of Object.entries(STYLES)) {
  writeFileSync(`${DIR}/${name}.css`, bundle({ filename, targets, minify: true }).code);
}

await import('./bundle-console.js');
