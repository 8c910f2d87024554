import { existsSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import type { Plugin, RenderBuiltAssetUrl } from 'vite';
import { ASSET_PATH, parseAssetPath } from '../../host/gateway/asset-path.ts';
import { readManifest } from '../../manifest/read-manifest.ts';

/** A build cannot know its mount point, so it loads its files from the address that the gateway keeps for its DID. */
export function buildPlugin(): Plugin {
  return {
    name: 'blockyard:build',
    apply: 'build',
    config({ base, root = '.', experimental, build }) {
      const dir = base === undefined && !build?.lib ? componentFolder(resolve(root)) : undefined;
      if (!dir) return;
      const { did } = readManifest(dir).manifest;
      return {
        base: `${ASSET_PATH}/${did}/`,
        experimental: { renderBuiltUrl: experimental?.renderBuiltUrl ?? urlOutsideAssets(did) },
      };
    },
  };
}

/** That address serves only the usual asset folders. Any other file is reached through the mount point. */
function urlOutsideAssets(did: string): RenderBuiltAssetUrl {
  return (file, { hostType, ssr }) => {
    if (ssr || parseAssetPath(`/${did}/${file}`)) return undefined;
    if (hostType === 'js')
      return { runtime: `(globalThis.blocklet?.prefix ?? '/') + ${JSON.stringify(encodeURI(file))}` };
    throw new Error(
      `A page or a style sheet refers to /${file}, which would not load at every mount point. ` +
        'Move it into assets/, images/ or static/ in the public folder, or set "base" in the Vite config.',
    );
  };
}

function componentFolder(dir: string): string | undefined {
  if (['blocklet.yml', 'blocklet.yaml'].some((name) => existsSync(join(dir, name)))) return dir;
  return dirname(dir) === dir ? undefined : componentFolder(dirname(dir));
}
