import { existsSync, realpathSync } from 'node:fs';
import { isAbsolute, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import type { Plugin } from 'vite';
import { packageFile } from '../../protocol/package-file.ts';
import { aliasOf, lackingMessage } from '../aliases/alias.ts';

export function aliasPlugin(): Plugin {
  let root = '';
  return {
    name: 'blockyard:alias',
    enforce: 'pre',
    config: () => ({
      // A linked Blockyard would otherwise find a React of its own, and hooks need there to be one.
      resolve: { dedupe: ['react', 'react-dom'] },
      // It is bundled already. Bundled again under each of its names, it would be several copies.
      optimizeDeps: { exclude: ['blockyard'] },
    }),
    configResolved(config) {
      root = config.root;
    },
    // The components say "use client" for frameworks that render on a server. Other builds may drop it in silence.
    onLog: (_level, { code, id }) => !(code === 'MODULE_LEVEL_DIRECTIVE' && id && isOurs(id)),
    async resolveId(specifier, importer, options) {
      // A virtual module has no folder of its own.
      const file = importer && isAbsolute(importer) ? importer : join(root, 'index.html');
      const alias = aliasOf(specifier, file);
      if (!alias) return null;
      const from = alias.importer.startsWith('file:') ? fileURLToPath(alias.importer) : alias.importer;
      const found = await this.resolve(alias.specifier, from, { ...options, skipSelf: true }).catch(() => null);
      return found ?? this.error(lackingMessage(specifier));
    },
  };
}

/** With `preserveSymlinks`, a linked Blockyard's files go by the link's path. */
function isOurs(file: string): boolean {
  return existsSync(file) && realpathSync(file).startsWith(realpathSync(packageFile('dist')));
}
