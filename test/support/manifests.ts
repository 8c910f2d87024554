import { stringify } from 'yaml';
import { tempFolder } from './folders.ts';

/**
 * A temporary app with a manifest in each of the given folders. Each is named after its folder, and runs an
 * empty `index.js` unless it sets `main`. The root, `.`, is named `app` and runs nothing unless it sets `main`.
 */
export function manifestFolders(manifests: Record<string, object>, files: Record<string, string> = {}) {
  const written = Object.entries(manifests).flatMap(([dir, fields]) => {
    const defaults = dir === '.' ? { name: 'app' } : { name: dir.split('/').at(-1), main: 'index.js' };
    return [
      [`${dir}/blocklet.yml`, stringify({ ...defaults, ...fields }, { aliasDuplicateObjects: false })],
      [`${dir}/index.js`, ''],
    ];
  });
  return tempFolder({ ...Object.fromEntries(written), ...files });
}

export function pathEntry(path: string, fields: object = {}) {
  return { source: { path }, ...fields };
}
