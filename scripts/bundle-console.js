// Builds the owner's console and billing's page for customers into dist/browser, React included, with compressed
// copies that the host sends as they are. The two share a style sheet.
import { mkdirSync, writeFileSync } from 'node:fs';
import { brotliCompressSync, gzipSync } from 'node:zlib';
import { bundle, Features } from 'lightningcss';
import { build } from 'rolldown';
import { inlineCss, targets } from './inline-css.js';
import { licencesOf } from './licences.js';

const DIR = 'dist/browser';

const css = inlineCss();

async function bundleScript(input) {
  const { output } = await build({
    input,
    platform: 'browser',
    tsconfig: 'tsconfig.browser.json',
    plugins: [css],
    transform: { define: { 'process.env.NODE_ENV': '"production"' } },
    onLog: (level, log, report) => log.code !== 'MODULE_LEVEL_DIRECTIVE' && report(level, log),
    write: false,
    output: { format: 'iife', minify: true },
  });
  return output;
}

const [owners] = await bundleScript('src/console/main.tsx');
const [customers] = await bundleScript('src/console/customer/main.tsx');
const styles = bundle({ filename: 'src/console/styles/main.css', targets, exclude: Features.LightDark, minify: true });

const files = {
  // A page's policy allows the Dashboard's own style element by these hashes.
  'console-styles.json': JSON.stringify(Object.values(css.hashes)),
  'console-LICENSES.txt': licencesOf([owners, customers]),
};
const served = { 'console.js': owners.code, 'customer.js': customers.code, 'console.css': styles.code };
for (const [name, content] of Object.entries(served)) {
  files[name] = content;
  files[`${name}.br`] = brotliCompressSync(content);
  files[`${name}.gz`] = gzipSync(content, { level: 9 });
}

// Written only when all are made, since a running host reads them and they must agree.
mkdirSync(DIR, { recursive: true });
for (const [name, content] of Object.entries(files)) writeFileSync(`${DIR}/${name}`, content);
