import { createHash } from 'node:crypto';
import { basename, dirname, resolve } from 'node:path';
import { bundle, Features } from 'lightningcss';

const SUFFIX = '.css?inline';
// Without a file extension at its end, the bundler takes the module for JavaScript.
const MARK = '.as-text';

/** The oldest major versions that newer syntax is rewritten for. */
export const targets = { chrome: 123 << 16, firefox: 121 << 16, safari: 17 << 16 };

/**
 * A bundler plugin by which `import css from './name.css?inline'` gives the minified text.
 * Its `hashes` are the sources that allow each sheet in a content security policy, by name.
 */
export function inlineCss() {
  const hashes = {};
  return {
    name: 'inline-css',
    hashes,
    resolveId: (id, importer) =>
      id.endsWith(SUFFIX) ? resolve(dirname(importer), id.replace('?inline', MARK)) : undefined,
    load(id) {
      if (!id.endsWith(MARK)) return undefined;
      const filename = id.slice(0, -MARK.length);
      // Rewritten, `light-dark()` would be decided once for the page, and only on a page that declares a scheme.
      const css = bundle({ filename, targets, exclude: Features.LightDark, minify: true }).code.toString();
      hashes[basename(filename, '.css')] = `'sha256-${createHash('sha256').update(css).digest('base64')}'`;
      return { code: `export default ${JSON.stringify(css)};`, moduleType: 'js' };
    },
  };
}
