import { mkdirSync, mkdtempSync, realpathSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { afterAll, onTestFinished } from 'vitest';

export type Files = Record<string, string | Uint8Array>;

let whenDone: (cleanUp: () => void) => void = onTestFinished;

/** Called in a `describe`, it keeps the folders that `make` asks for until all its tests have run. */
export function forAllTests<Made>(make: () => Made) {
  whenDone = afterAll;
  try {
    return make();
  } finally {
    whenDone = onTestFinished;
  }
}

export function writeFiles(dir: string, files: Files) {
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(dir, name)), { recursive: true });
    writeFileSync(join(dir, name), content);
  }
}

/** A folder with the given files, deleted when the current test ends. */
export function tempFolder(files: Files = {}) {
  const dir = realpathSync(mkdtempSync(join(tmpdir(), 'blockyard-')));
  whenDone(() => rmSync(dir, { recursive: true, force: true, maxRetries: 3 }));
  writeFiles(dir, files);
  return dir;
}
