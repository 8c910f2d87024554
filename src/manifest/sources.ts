import { dirname, join } from 'node:path';
import { BUILT_IN_NAMES, builtInManifest, standInFor } from './built-in.ts';
import type { ComponentEntry } from './manifest.ts';
import { manifestAt, manifestIn, pathIn } from './manifest-file.ts';
import { isUsableName } from './names.ts';

/** Whether the entry says where its files are. Any other asks for a component by name. */
export function isLocal({ source }: ComponentEntry): boolean {
  return Boolean(source.path ?? source.package ?? source.builtin);
}

/** The names and DIDs that the entry's component may go by. */
export function namesOf({ name, source }: ComponentEntry): string[] {
  return [name, source.name, source.builtin].filter((one): one is string => Boolean(one));
}

export function labelOf(entry: ComponentEntry): string {
  const { path, package: packageName, url } = entry.source;
  return namesOf(entry)[0] ?? packageName ?? path ?? entry.title ?? [url].flat()[0] ?? '';
}

export function isRequired(entry: ComponentEntry): boolean {
  return entry.required ?? isLocal(entry);
}

/** The manifest file of an entry that is listed in the folder `dir`. */
export function findSource(entry: ComponentEntry, dir: string, appDir: string): string | undefined {
  const { path, package: packageName, builtin } = entry.source;
  if (path) return manifestAt(pathIn(dir, path));
  if (packageName) return findPackage(packageName, dir);
  const builtIn = builtin && builtInManifest(builtin);
  if (builtIn) return builtIn;
  const names = namesOf(entry).filter(isUsableName);
  const folders = [dir, appDir].flatMap((base) => names.map((name) => join(base, 'components', name)));
  return folders.map(manifestIn).find(Boolean) ?? standInFor(entry.source);
}

/** Looks in the folders that Node would, but is not held up by a package's `exports`. */
function findPackage(name: string, dir: string): string | undefined {
  const found = manifestIn(join(dir, 'node_modules', name));
  return found ?? (dirname(dir) === dir ? undefined : findPackage(name, dirname(dir)));
}

export function explainAbsence(entry: ComponentEntry, dir: string, appDir: string): [message: string, cure: string] {
  const { path, package: packageName, builtin } = entry.source;
  if (path) return [`There is no blocklet.yml in ${pathIn(dir, path)}.`, 'Correct the path, or remove the entry.'];
  if (packageName) {
    const message = `No package "${packageName}" with a blocklet.yml is in node_modules.`;
    return [message, `Run \`npm install ${packageName}\` in ${dir}.`];
  }
  if (builtin) return [`Blockyard has no built-in "${builtin}".`, `Use one of: ${BUILT_IN_NAMES.join(', ')}.`];
  const [folder] = namesOf(entry).filter(isUsableName);
  const cure = folder
    ? `Put a component in ${join(appDir, 'components', folder)}, or give a "path" or "package" as the source.`
    : 'Give the entry a name and put its files in components/<name>, or give a "path" or "package" as the source.';
  return [`"${labelOf(entry)}" is not in the app, and Blockyard downloads nothing.`, cure];
}
