import { decodePath } from '../../http/decode-path.ts';

/** Front ends that are built before their mount point is known load their files from `<this>/<component DID>/`. */
export const ASSET_PATH = '/.blocklet/proxy';

const ASSET_FOLDER = /^\/(?:asset|public|static|js|css|image|favicon)/;
const ASSET_FILE = /^\/(?:logo\.(?:png|svg|jpg|webp)|manifest\.(?:json|webmanifest)|robots\.txt)$/;

/** Splits what follows `ASSET_PATH`. Undefined unless it names an asset. */
export function parseAssetPath(rest: string): { did: string; path: string } | undefined {
  const [, did, path] = /^\/([^/]+)(\/.*)$/.exec(rest) ?? [];
  if (!did || !path || !(ASSET_FOLDER.test(path) || ASSET_FILE.test(path))) return undefined;
  // A component that decodes `..%2F` would be led out of its asset folders.
  return decodePath(path)
    .split(/[/\\]|%2f|%5c/i)
    .includes('..')
    ? undefined
    : { did, path };
}
