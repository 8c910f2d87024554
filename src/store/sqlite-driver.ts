// Version 12 of better-sqlite3 aborts the process in a garbage collection if it was built for Node 24.19 or later, and
// version 13 does not load on Node 20. So there are both, and npm leaves 13 out where its `engines` do not fit.
import { createRequire } from 'node:module';
import type Driver from 'better-sqlite3';
import { StoreError } from './store-error.ts';

const PACKAGE = Number.parseInt(process.versions.node, 10) >= 24 ? 'better-sqlite3-13' : 'better-sqlite3';

export function openDatabase(file: string, options?: Driver.Options): Driver.Database {
  try {
    const Database: typeof Driver = createRequire(import.meta.url)(PACKAGE);
    return new Database(file, options);
  } catch (cause) {
    const { code, message } = cause as NodeJS.ErrnoException;
    const problem = `SQLite is not built for Node ${process.version}.`;
    if (code === 'MODULE_NOT_FOUND') {
      const cure = 'Delete node_modules, and install again with this Node and with optional dependencies.';
      throw new StoreError(`${problem} ${cure}`, { cause });
    }
    if (!/bindings file|NODE_MODULE_VERSION/.test(message)) throw cause;
    const cure = 'Allow the install script of better-sqlite3, then run: npm rebuild better-sqlite3';
    throw new StoreError(`${problem} ${cure}`, { cause });
  }
}
