import type { Plugin } from 'vite';
import { aliasPlugin } from './alias-plugin.ts';
import { buildPlugin } from './build-plugin.ts';
import { devPlugin } from './dev-plugin.ts';

/**
 * Fits a Vite project to Blockyard: `@blocklet` names resolve as they do in Node, the page gets `window.blocklet`, and
 * both the dev server and the build work at any mount point.
 *
 * @example
 * export default defineConfig({ plugins: [react(), blockyard()] });
 */
export function blockyard(): Plugin[] {
  return [aliasPlugin(), devPlugin(), buildPlugin(), BLOCKLET_JS_PLUGIN];
}

export default blockyard;

const BLOCKLET_JS_PLUGIN: Plugin = {
  name: 'blockyard:blocklet-js',
  transformIndexHtml: {
    // After Vite, which would try to bundle it. The gateway answers this relative address below any path.
    order: 'post',
    handler: (html) =>
      /src=["']?[^"'\s>]*__blocklet__\.js/.test(html)
        ? []
        : [{ tag: 'script', attrs: { src: '__blocklet__.js' }, injectTo: 'head' }],
  },
};
