import { basename, relative, sep } from 'node:path';
import { watch } from 'chokidar';
import picomatch from 'picomatch';
import type { Component } from '../../manifest/app.ts';
import { isBuiltIn } from '../../manifest/built-in.ts';
import type { Host } from '../host.ts';
import { messageOf } from '../host-error.ts';

const SETTLE_MS = 100;
// Dependencies, and what editors and running programs write: a restart for those would loop.
const NEVER_SOURCE = /^(node_modules|\.(?!env).*|.*(~|\.(log|tmp|swp|pid|db|sqlite3?|tsbuildinfo)(-\w+)?))$/;
const BUILD_OUTPUT = /(^|\/)(dist|build)(\/|$)/;

/** Restarts a component when its files change, and follows changes to the manifests. */
export async function watchApp({ roster, supervisor, logs }: Host): Promise<{ close(): Promise<void> }> {
  const folders = (): string[] => [
    ...new Set([roster.app.dir, ...roster.app.components.filter((one) => !isBuiltIn(one)).map(({ dir }) => dir)]),
  ];
  const watched = new Set(folders());
  const changedDids = new Set<string>();
  let timer: NodeJS.Timeout | undefined;
  let isReloading = false;
  let isDue = false;

  async function reload(): Promise<void> {
    isDue = true;
    if (isReloading) return;
    isReloading = true;
    while (isDue) {
      const dids = new Set(changedDids);
      changedDids.clear();
      isDue = false;
      await supervisor.reload(dids).catch((error: unknown) => {
        logs.error(messageOf(error));
        // They are still owed a restart once the manifests are mended.
        for (const did of dids) changedDids.add(did);
      });
      for (const dir of folders().filter((folder) => !watched.has(folder))) {
        watched.add(dir);
        watcher.add(dir);
      }
    }
    isReloading = false;
  }

  function noteChange(path: string): void {
    const owner = ownerOf(path, roster.app.components);
    if (owner && needsRestart(owner, path) && !changedDids.has(owner.did)) {
      logs.info(`${owner.name}: ${relative(owner.dir, path)} changed`);
      changedDids.add(owner.did);
    }
    if (changedDids.size === 0 && !/^blocklet\.ya?ml$/i.test(basename(path))) return;
    clearTimeout(timer);
    timer = setTimeout(reload, SETTLE_MS);
  }

  const ignored = (path: string): boolean =>
    path === roster.data.folder.root || (!watched.has(path) && NEVER_SOURCE.test(basename(path)));
  const watcher = watch([...watched], { ignoreInitial: true, ignored })
    .on('add', noteChange)
    .on('change', noteChange)
    .on('unlink', noteChange)
    .once('error', (error) =>
      logs.warn(`Some changes will be missed (${messageOf(error)}). Raise the limit on watched files.`),
    )
    .on('error', () => {});
  return {
    close() {
      clearTimeout(timer);
      isDue = false;
      return watcher.close();
    },
  };
}

/** The innermost component whose folder holds the path. */
function ownerOf(path: string, components: Component[]): Component | undefined {
  return components.filter(({ dir }) => path.startsWith(dir + sep)).sort((a, b) => b.dir.length - a.dir.length)[0];
}

function needsRestart({ runtime, manifest, dir }: Component, path: string): boolean {
  // Static files are read at each request, and a dev script writes its own build.
  if (runtime.kind === 'static') return false;
  const file = relative(dir, path);
  return !(manifest.scripts.dev && BUILD_OUTPUT.test(file)) && !isIgnored(file, manifest.watch?.ignore ?? []);
}

function isIgnored(file: string, patterns: string[]): boolean {
  const globs = patterns.flatMap((pattern) => [pattern, `${pattern.replace(/\/$/, '')}/**`]);
  return picomatch.isMatch(file, globs, { dot: true });
}
